// Turns passages and topics into weighted term vectors shaped like SPLADE's, the same on every run. No model is involved.
// Like SPLADE's, the vocabulary is small, texts gain terms that they do not contain, and common terms can weigh much.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rowsOf, seededRandom } from './generating.mjs';
import { ensure } from './setup.mjs';

const VOCABULARY = 30_522;
/** The first four files hold 200,000 passages. */
const FILES = 4;
const STEM_LETTERS = 6;
/** How many related terms each word adds. This gives about 120 terms to a passage and 25 to a topic. */
const RELATED = { document: 2, topic: 3 };
const GREATEST_WEIGHT = 300;

/** A folder beside the passages with vectors/, topics.jsonl, and the qrels of the passages that it holds. */
export function ensureSparseCorpus(corpus) {
  return ensure(`${corpus}-sparse`, (draft) => {
    const names = readdirSync(join(corpus, 'tsv')).sort().slice(0, FILES);
    const files = names.map((name) => rowsOf(join(corpus, 'tsv', name), '\t'));
    const encode = createEncoder(files[0]);
    const lines = (rows, key, related) =>
      rows.map(([id, text]) => `${JSON.stringify({ [key]: id, vector: encode(text, related) })}\n`).join('');
    mkdirSync(join(draft, 'vectors'), { recursive: true });
    for (const [i, rows] of files.entries())
      writeFileSync(join(draft, 'vectors', `${i}.jsonl`), lines(rows, 'id', RELATED.document));
    writeFileSync(join(draft, 'topics.jsonl'), lines(rowsOf(join(corpus, 'topics.tsv'), '\t'), 'qid', RELATED.topic));
    const held = new Set(files.flat().map(([docno]) => docno));
    const qrels = rowsOf(join(corpus, 'qrels'), ' ').filter(([, , docno]) => held.has(docno));
    writeFileSync(join(draft, 'qrels'), qrels.map((row) => `${row.join(' ')}\n`).join(''));
  });
}

function stemsOf(text) {
  return new Set((text.toLowerCase().match(/[a-z]+/g) ?? []).map((word) => word.slice(0, STEM_LETTERS)));
}

/** A stem's own term weighs more the rarer it is in `sample`. Its related terms follow Zipf's law, and weigh less. */
function createEncoder(sample) {
  const random = seededRandom(2021);
  const counts = new Map();
  for (const [, text] of sample) for (const stem of stemsOf(text)) counts.set(stem, (counts.get(stem) ?? 0) + 1);
  const entries = new Map();
  function entryOf(stem) {
    if (!entries.has(stem)) {
      const rarity = Math.log((sample.length + 1) / (counts.get(stem) ?? 1)) / Math.log(sample.length + 1);
      const related = Array.from({ length: RELATED.topic }, () => Math.floor(VOCABULARY ** random()));
      entries.set(stem, { rarity, terms: [Math.floor(VOCABULARY * random()), ...related].map((term) => `t${term}`) });
    }
    return entries.get(stem);
  }
  return (text, related) => {
    const vector = new Map();
    for (const stem of stemsOf(text)) {
      const { rarity, terms } = entryOf(stem);
      for (let i = 0; i <= related; i++) {
        const share = i === 0 ? 0.5 + random() / 2 : random() ** 2 / 2;
        vector.set(terms[i], Math.max(vector.get(terms[i]) ?? 0, Math.ceil(GREATEST_WEIGHT * rarity * share)));
      }
    }
    return Object.fromEntries(vector);
  };
}
