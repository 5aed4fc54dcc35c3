// A small collection with very many topics, each of which matches more than 1,000 documents.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const DOCUMENTS = 4000;
const COMMON_WORDS = 40;
const WORDS_PER_DOCUMENT = 20;

/** Long enough that V8 would keep a whole ranking's text alive for a slice of it. */
const docnoOf = (document) => `collection-${String(document).padStart(5, '0')}`;

/** Writes corpus.tsv, topics.tsv and qrels. A topic has two common words and one that only its relevant document has. */
export function writeManyTopics(folder, topics) {
  let state = 1;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  const words = (count) => Array.from({ length: count }, () => `w${below(COMMON_WORDS)}`).join(' ');
  const write = (name, count, line) =>
    writeFileSync(join(folder, name), Array.from({ length: count }, (_, i) => `${line(i)}\n`).join(''));
  mkdirSync(folder, { recursive: true });
  write('corpus.tsv', DOCUMENTS, (i) => `${docnoOf(i)}\td${i} ${words(WORDS_PER_DOCUMENT + below(10))}`);
  write('topics.tsv', topics, (i) => `${i + 1}\td${i % DOCUMENTS} ${words(2)}`);
  write('qrels', topics, (i) => `${i + 1} 0 ${docnoOf(i % DOCUMENTS)} 1`);
}
