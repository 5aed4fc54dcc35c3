/** The floats 0, 0.5, 2 and 8. Their bytes are all ASCII, so the weights can be written as text. */
const FLOATS = ['\0\0\0\0', '\0\0\0?', '\0\0\0@', '\0\0\0A'];

/** The files of a tiny static model. `rows` gives each word's vector as digits, which stand for the floats above. */
export function staticModelFiles(folder, rows) {
  const words = ['[UNK]', ...Object.keys(rows)];
  const vectors = Object.values(rows);
  const digits = '3'.repeat(vectors[0].length) + vectors.join('');
  const tensor = { dtype: 'F32', shape: [words.length, vectors[0].length], data_offsets: [0, 4 * digits.length] };
  const header = JSON.stringify({ embeddings: tensor });
  const length = String.fromCharCode(header.length).padEnd(8, '\0');
  const vocab = Object.fromEntries(words.map((word, id) => [word, id]));
  return {
    [`${folder}/config.json`]: JSON.stringify({ model_type: 'model2vec', normalize: true }),
    [`${folder}/model.safetensors`]: length + header + digits.replace(/\d/g, (digit) => FLOATS[digit]),
    [`${folder}/tokenizer.json`]: JSON.stringify({
      added_tokens: [],
      normalizer: { type: 'BertNormalizer', lowercase: true },
      pre_tokenizer: { type: 'BertPreTokenizer' },
      post_processor: null,
      decoder: null,
      model: { type: 'WordPiece', unk_token: '[UNK]', continuing_subword_prefix: '##', vocab },
    }),
  };
}
