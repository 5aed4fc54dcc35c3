import { writeFileSync } from 'node:fs';
import { Index } from '../../src/index/read/reader.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';

/** Numbers from 0 up to 1, the same for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
  };
}

/** Documents of Zipf-like words w1, w2..., with many ties, some empty ones, and docnos in no order. */
export function randomDocuments(seed, count, { vocabulary = 200, length = 12, prefix = 'd' } = {}) {
  const random = seeded(seed);
  const words = (mean) =>
    Array.from({ length: Math.floor(-Math.log(1 - random()) * mean) }, () => `w${Math.floor(vocabulary ** random())}`);
  return Array.from({ length: count }, (_, i) => ({
    docno: `${prefix}${Math.floor(random() * 1000)}-${i}`,
    title: words(2),
    text: words(length),
  }));
}

/** Term frequencies on both sides of the limits of small tables and of 8 bits. */
const LARGE_FREQUENCIES = [31, 32, 33, 64, 127, 128, 255, 256, 300];
const PAST_16_BITS = 65_600;

/**
 * Random documents with the cases that fast paths get wrong:
 * - Docnos are numbers, so many are prefixes of others, and a fifth of the documents repeat the text of the one whose
 *   docno lacks their last digit. Those two tie under every model.
 * - About one in 40 repeats a word from 31 to 300 times. With `huge`, one repeats w1 more than 65,535 times.
 * - `lengths` of them are padded to distinct lengths with a word that no query has, and one more passes 4,096 tokens.
 */
export function variedDocuments(seed, count, { lengths = 0, huge = false, prefix = '', ...options } = {}) {
  const { vocabulary = 200 } = options;
  const random = seeded(seed + 1e6);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const repeat = (document, part, word, times) => {
    document[part] = document[part].concat(Array(Math.max(0, times)).fill(word));
  };
  const documents = randomDocuments(seed, count, options);
  const untouched = [];
  for (const [i, document] of documents.entries()) {
    document.docno = `${prefix}${i + 1}`;
    const shorter = documents[Math.floor((i + 1) / 10) - 1];
    const chance = random();
    if (shorter && chance < 0.2) Object.assign(document, { title: shorter.title, text: shorter.text });
    else if (chance > 0.975)
      repeat(
        document,
        pick(['title', 'text', 'text']),
        `w${Math.floor(vocabulary ** random())}`,
        pick(LARGE_FREQUENCIES),
      );
    else if (i >= count / 10) untouched.push(document);
  }
  if (untouched.length > 0) repeat(untouched.pop(), 'text', 'padding', 4100);
  if (huge) repeat(untouched.pop(), 'text', 'w1', PAST_16_BITS);
  for (const [i, document] of untouched.slice(0, lengths).entries())
    repeat(document, 'text', 'padding', i + 1 - document.title.length - document.text.length);
  for (let i = count - 1; i > 0; i--) {
    const other = Math.floor(random() * (i + 1));
    [documents[i], documents[other]] = [documents[other], documents[i]];
  }
  return documents;
}

export function randomQuery(random, vocabulary = 200, most = 6) {
  return Array.from(
    { length: 1 + Math.floor(random() * most) },
    () => `w${Math.floor((1.1 * vocabulary) ** random())}`,
  );
}

export function asTrec(documents) {
  const one = ({ docno, title, text }) =>
    `<DOC>\n<DOCNO>${docno}</DOCNO>\n<TITLE>${title.join(' ')}</TITLE>\n<TEXT>${text.join(' ')}</TEXT>\n</DOC>\n`;
  return documents.map(one).join('');
}

/** Indexes documents in this process, with words left as they are, and opens the index. */
export async function indexDocuments(scratch, documents, options = {}) {
  const corpus = scratch.fresh('corpus.trec');
  writeFileSync(corpus, asTrec(documents));
  const settings = { corpus: [corpus], index: scratch.fresh('index'), stemmer: 'none', stopwords: 'none', ...options };
  await buildIndex(settings, inlineRunner, () => {});
  return Index.open(settings.index);
}
