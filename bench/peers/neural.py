"""The Python side of the neural suites, on one thread.

neural.py make FOLDER COUNT       writes COUNT random unit vectors as a corpus and a Faiss index, and topics
neural.py warm FOLDER             answers the requests that warm.mjs describes, with Faiss
neural.py encode MODEL CORPUS     encodes JSON Lines with onnxruntime, one document a call
"""
import json
import sys
import time

import numpy as np

DIMENSIONS = 384
TOPICS = {"single.jsonl": 10, "batch.jsonl": 200}


def make(folder, count):
    import faiss

    def unit_vectors(rows):
        vectors = random.standard_normal((rows, DIMENSIONS), dtype=np.float32)
        faiss.normalize_L2(vectors)
        return vectors

    random = np.random.default_rng(1)
    index = faiss.IndexFlatIP(DIMENSIONS)
    index.add(unit_vectors(int(count)))
    faiss.write_index(index, f"{folder}/index")
    for name, line in [("docid", "d{}\n"), ("docs.tsv", "d{}\tword\n")]:
        with open(f"{folder}/{name}", "w") as file:
            file.writelines(map(line.format, range(int(count))))
    for name, topics in TOPICS.items():
        with open(f"{folder}/{name}", "w") as file:
            for number, vector in enumerate(unit_vectors(topics)):
                print(json.dumps({"id": number, "vector": vector.tolist()}), file=file)


def warm(folder):
    import faiss

    faiss.omp_set_num_threads(1)
    index = faiss.read_index(f"{folder}/index")
    for request in sys.stdin:
        file, depth = request.split("\t")
        queries = np.array([json.loads(line)["vector"] for line in open(file)], np.float32)
        batches = [queries] if file.endswith("batch.jsonl") else queries[:, None]
        start = time.process_time()
        results = sum(index.search(batch, int(depth))[1].size for batch in batches)
        print("pass", 1000 * (time.process_time() - start) / len(queries), results, flush=True)


def encode(model, corpus):
    import onnxruntime
    from tokenizers import Tokenizer

    tokenizer = Tokenizer.from_file(f"{model}/tokenizer.json")
    tokenizer.no_padding()
    tokenizer.enable_truncation(json.load(open(f"{model}/sentence_bert_config.json"))["max_seq_length"])
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(f"{model}/model.onnx", options)
    for document in map(json.loads, open(corpus)):
        tokens = tokenizer.encode(f"{document['title']} {document['text']}")
        feed = {"input_ids": tokens.ids, "attention_mask": tokens.attention_mask, "token_type_ids": tokens.type_ids}
        vector = session.run(None, {key: np.array([ids], np.int64) for key, ids in feed.items()})[0][0].mean(0)
        vector /= np.linalg.norm(vector)


{"make": make, "warm": warm, "encode": encode}[sys.argv[1]](*sys.argv[2:])
