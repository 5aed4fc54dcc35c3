import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPositions } from '../../src/index/read/postings.ts';
import { Index } from '../../src/index/read/reader.ts';
import { mergedTerms } from '../../src/index/read/vocabulary.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { indexDocuments, randomDocuments } from '../support/collections.ts';
import { invertPlainly } from '../support/oracle.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const FULL = { fields: ['title', 'text'], positions: true };
const TIGHT = 1 << 20;

/** Compares all that an index holds with the plain inversion of the documents. */
function expectToHold(index, documents) {
  const { fields, positions: hasPositions, terms } = index.view.contents;
  const lists = invertPlainly(documents);
  const sorted = [...lists.keys()].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  expect(Array.from(mergedTerms(index.segments), ([first]) => first.cursor.term).join()).toBe(sorted.join());
  expect(terms).toBe(lists.size);
  for (const [term, list] of lists) {
    const entry = index.term(term);
    const { documents, frequencies, fieldFrequencies } = index.postings(entry);
    const inFields =
      fields.length > 0 ? [list.map((p) => p.inTitle), list.map((p) => p.positions.length - p.inTitle)] : [];
    const found = [
      entry.documents,
      entry.frequency,
      entry.fieldFrequencies,
      documents,
      frequencies,
      ...fieldFrequencies,
    ];
    const expected = [
      list.length,
      list.flatMap((p) => p.positions).length,
      inFields.map((column) => column.reduce((sum, tf) => sum + tf)),
      list.map((p) => p.document),
      list.map((p) => p.positions.length),
      ...inFields,
    ];
    if (hasPositions) found.push(readPositions(entry.lists, frequencies));
    if (hasPositions) expected.push(list.flatMap((p) => p.positions));
    if (found.join('|') !== expected.join('|')) expect({ term, found }).toEqual({ term, found: expected });
  }
  const rows = documents.map((_, i) => [
    index.docno(i),
    index.length(i),
    ...fields.map((_, field) => index.length(i, field)),
  ]);
  const lengths = ({ title, text }) => [
    title.length + text.length,
    ...(fields.length > 0 ? [title.length, text.length] : []),
  ];
  expect(rows.join('|')).toBe(documents.map((document) => [document.docno, ...lengths(document)]).join('|'));
  expect(index.statistics.documents).toBe(documents.length);
}

test.each([
  ['plain', {}],
  ['with fields and positions', FULL],
  ['in tight memory', { ...FULL, memory: TIGHT }],
])('an index holds its documents: %s', async (_, options) => {
  const documents = randomDocuments(1, 9000, { vocabulary: 3000 });
  expectToHold(await indexDocuments(scratch, documents, options), documents);
});

test('lists of every size around a block, and frequencies and lengths past 16 bits', async () => {
  const sizes = [1, 127, 128, 129, 255, 256, 257];
  const documents = Array.from({ length: 300 }, (_, i) => ({
    docno: `${'long-'.repeat(i % 7 === 0 ? 200 : 1)}${i}`,
    title: sizes.filter((size) => i < size).map((size) => `first${size}`),
    text: new Array(i === 5 ? 70_000 : 1 + (i % 40)).fill('often'),
  }));
  expectToHold(await indexDocuments(scratch, documents, FULL), documents);
});

test.each(['first', 'last'])('appending with --duplicates %s equals indexing what is kept', async (keep) => {
  const documents = randomDocuments(2, 6000).map((document, i) => ({
    ...document,
    docno: i % 3 ? `d${i}` : `r${i % 900}`,
  }));
  const options = { ...FULL, index: scratch.fresh('index'), append: true, duplicates: keep, memory: TIGHT };
  let index;
  for (const [from, to] of [
    [0, 1],
    [1, 2500],
    [2500, 6000],
  ])
    index = await indexDocuments(scratch, documents.slice(from, to), options);
  const winners = new Map(
    (keep === 'last' ? documents : documents.toReversed()).map((document) => [document.docno, document]),
  );
  expectToHold(
    index,
    documents.filter((document) => winners.get(document.docno) === document),
  );
});

test.each([
  { tokeniser: 'unicode' },
  { tokeniser: 'unicode(foldAccents=true,bigrams=false)' },
  { stemmer: 'arabic', stopwords: ['arabic', 'english'] },
  { tokeniser: 'terrier' },
  { tokeniser: 'terrier(maxLength=5,lowercase=false)', stemFirst: true },
  { tokeniser: 'terrierUTF(maxLength=300)' },
])('tokenising on bytes equals analysing strings with %j', async (choices) => {
  const part = fc.constantFrom(
    ...' .-aAsez19é日本กัعİΣ™',
    'ing',
    'the ',
    '\u0301',
    '\u00ad',
    '\u2003',
    '😀',
    'twelveletter',
    'x'.repeat(130),
  );
  const texts = fc.sample(fc.array(part, { maxLength: 90, size: 'max' }), 600).map((parts) => parts.join(''));
  const [corpus, folder] = [scratch.fresh('corpus.jsonl'), scratch.fresh('index')];
  writeFileSync(corpus, texts.map((text, i) => `${JSON.stringify({ id: `d${i}`, text })}\n`).join(''));
  const warnings = [];
  await buildIndex({ corpus: [corpus], index: folder, ...choices, positions: true }, inlineRunner, (text) =>
    warnings.push(text),
  );
  const index = await Index.open(folder);
  const analyses = texts.map((text) => index.analyser.analyse(text));
  expectToHold(
    index,
    analyses.map(({ terms }, i) => ({ docno: `d${i}`, title: [], text: terms })),
  );
  const dropped = analyses.reduce((sum, analysis) => sum + analysis.dropped, 0);
  expect(warnings.join().replaceAll(',', '')).toContain(`dropped ${dropped} token`);
});

test('docnos are found by name', async () => {
  const documents = randomDocuments(3, 2500);
  const index = await indexDocuments(scratch, documents);
  const found = index.findDocuments([documents[2499].docno, 'absent', documents[0].docno]);
  expect([...found]).toEqual([
    [documents[0].docno, 0],
    [documents[2499].docno, 2499],
  ]);
});
