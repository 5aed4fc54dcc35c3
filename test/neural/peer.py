"""What Python's packages make of the texts on stdin, as JSON: peer.py MODELS_FOLDER OUTPUT_FOLDER

It also writes the static model's vectors to the output folder, in each format that --vectors reads."""
import json
import sys

import faiss
import numpy as np
import onnxruntime
import pyarrow
import pyarrow.parquet
from model2vec import StaticModel
from tokenizers import Tokenizer

models, output = sys.argv[1:]
texts, pairs = json.load(sys.stdin)


def outputs(name, limit, inputs):
    tokenizer = Tokenizer.from_file(f"{models}/{name}/tokenizer.json")
    tokenizer.no_padding()
    tokenizer.enable_truncation(limit)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(f"{models}/{name}/model.onnx", options)
    for each in inputs:
        tokens = tokenizer.encode(*each)
        feed = {"input_ids": tokens.ids, "attention_mask": tokens.attention_mask, "token_type_ids": tokens.type_ids}
        yield session.run(None, {key: np.array([ids], np.int64) for key, ids in feed.items()})[0][0]


def unit(vector):
    return (vector / np.linalg.norm(vector)).tolist()


singles = [[text] for text in texts]
vocabulary = Tokenizer.from_file(f"{models}/splade/tokenizer.json")
weights = [np.log1p(np.maximum(logits.max(0), 0)) for logits in outputs("splade", 512, singles)]
static = StaticModel.from_pretrained(f"{models}/potion").encode(texts, max_length=None).astype("f4")
json.dump(
    {
        "potion": static.tolist(),
        "minilm": [unit(tokens.mean(0)) for tokens in outputs("minilm", 256, singles)],
        "splade": [{vocabulary.id_to_token(int(i)): float(row[i]) for i in row.nonzero()[0]} for row in weights],
        "cross": [float(logits[0]) for logits in outputs("cross", 512, pairs)],
    },
    sys.stdout,
)

docnos = [str(i) for i in range(len(texts))]
open(f"{output}/docid", "w").write("\n".join(docnos))
for kind in ["f2", "f4", "f8"]:
    np.save(f"{output}/{kind}.npy", static.astype("f2").astype(kind))
rounded = static.astype("f2").astype("f4")
flat = faiss.IndexFlatIP(rounded.shape[1])
flat.add(rounded)
faiss.write_index(flat, f"{output}/index")
pyarrow.parquet.write_table(pyarrow.table({"docid": range(len(texts)), "vector": list(rounded)}), f"{output}/v.parquet")
