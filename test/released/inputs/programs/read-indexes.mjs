// Reads every posting, field, position, document vector and stored text of each saved index. It is given what
// inspect says of each one.
import { readFileSync } from 'node:fs';
import { openIndex } from 'whippet-ir';
import { argument, print, runText } from './exchange.mjs';

const sources = ['small.trec', 'formats/documents.jsonl', 'formats/vectors.jsonl'];
// The index named two-segments holds generated documents, whose words are w0, w1 and so on.
const generated = Array.from({ length: 61 }, (_, i) => `w${i}`).join(' ');
const text = [generated, ...sources.map((file) => readFileSync(file, 'utf8'))].join('\n');
const asTopics = (texts) => texts.map((each, i) => ({ id: String(i + 1), text: each }));
const words = asTopics([...new Set(text.toLowerCase().match(/[\p{L}\d]+/gu))]);
const passages = asTopics(text.split(/<DOC>|\n(?=\{)/).filter((passage) => passage.trim()));

const results = {};
for (const [name, { fields, positions, storeText }] of Object.entries(argument)) {
  const index = await openIndex(`indexes/${name}`);
  const search = (topics, options) => index.search(topics, { ...options, jobs: 1 });
  const postings = await search(words);
  const parts = { postings: runText(postings), best: runText(await search(passages, { depth: 2 })) };
  if (fields.length > 0) parts.fields = runText(await search(words, { model: `BM25F(w.${fields[0].name}=3)` }));
  if (positions) parts.positions = runText(await search(passages, { proximity: 'SDM', depth: 3 }));
  parts.vectors = runText(await search(passages, { expand: 'Bo1', depth: 3 }));
  if (storeText) {
    const docnos = [...new Set([...postings.values()].flat().map(({ docno }) => docno))];
    parts.text = [...index.texts(docnos)].sort().join('\n');
  }
  results[name] = parts;
  index.close();
}
print(results);
