// Builds a collection with the size and lengths of TREC's news disks from the passages, the same on every run.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rowsOf, seededRandom } from './generating.mjs';
import { ensure } from './setup.mjs';

/** A million passages give 528,155 documents, as many as Robust04 has. */
const DOCUMENTS_PER_PASSAGE = 0.528155;
/** The number of passages in a document is log-normal, with this median and this deviation of its logarithm. */
const MEDIAN_PARTS = 4.5;
const SPREAD = 0.85;
/** The chance that a word is followed by an earlier word of its document, so that words recur as they do in prose. */
const RECURRENCE = 0.3;
const FILES = 16;
const TITLE_WORDS = 3;

/** A folder beside the passages with tsv/, qrels, topics.tsv and topics-250.tsv (titles), and descriptions.tsv. */
export function ensureNewsCorpus(corpus) {
  return ensure(`${corpus}-news`, (draft) => {
    mkdirSync(join(draft, 'tsv'), { recursive: true });
    const labels = writeDocuments(corpus, join(draft, 'tsv'));
    const topics = rowsOf(join(corpus, 'topics.tsv'), '\t');
    const titles = topics.map(([id, text]) => `${id}\t${longestWords(text)}\n`);
    const files = {
      'topics.tsv': titles,
      'topics-250.tsv': titles.slice(0, 250),
      'descriptions.tsv': topics.map(([id, text]) => `${id}\t${text}\n`),
      qrels: [...labels].map(([pair, label]) => `${pair} ${label}\n`),
    };
    for (const [name, lines] of Object.entries(files)) writeFileSync(join(draft, name), lines.join(''));
  });
}

/** Returns the labels by topic and docno. A document takes the highest label among its passages. */
function writeDocuments(corpus, target) {
  const random = seededRandom(20_040_815);
  const below = (limit) => Math.floor(random() * limit);
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const names = readdirSync(join(corpus, 'tsv')).sort();
  const passages = names.flatMap((name) => rowsOf(join(corpus, 'tsv', name), '\t'));
  const judgements = new Map();
  for (const [topic, , docno, label] of rowsOf(join(corpus, 'qrels'), ' '))
    judgements.set(docno, [...(judgements.get(docno) ?? []), [topic, Number(label)]]);

  const labels = new Map();
  function documentText(number) {
    const words = [];
    for (let left = Math.ceil(MEDIAN_PARTS * Math.exp(SPREAD * normal())); left > 0; left--) {
      const [docno, text] = passages[below(passages.length)];
      for (const word of text.split(' ')) {
        words.push(word);
        if (random() < RECURRENCE) words.push(words[below(words.length)]);
      }
      for (const [topic, label] of judgements.get(docno) ?? []) {
        const pair = `${topic} 0 N${number}`;
        labels.set(pair, Math.max(label, labels.get(pair) ?? 0));
      }
    }
    return words.join(' ');
  }
  const count = Math.round(DOCUMENTS_PER_PASSAGE * passages.length);
  for (let file = 0; file < FILES; file++) {
    const lines = [];
    for (let number = file; number < count; number += FILES) lines.push(`N${number}\t${documentText(number)}\n`);
    writeFileSync(join(target, `${String(file).padStart(2, '0')}.tsv`), lines.join(''), 'latin1');
  }
  return labels;
}

function longestWords(text) {
  const words = text.match(/[a-z]+/gi) ?? [];
  return words
    .sort((a, b) => b.length - a.length)
    .slice(0, TITLE_WORDS)
    .join(' ');
}
