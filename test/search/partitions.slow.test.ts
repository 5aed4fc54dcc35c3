import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { readTopics } from '../../src/formats/topics/read.ts';
import { describeIndex } from '../../src/index/inspection.ts';
import { Index } from '../../src/index/read/reader.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { openLocalRunner } from '../../src/jobs/local/runner.ts';
import { plainModels } from '../../src/models/list.ts';
import { explain } from '../../src/search/explain/explain.ts';
import { makeIndex } from '../../src/search/indexing.ts';
import { sumScoreLists } from '../../src/search/partitions/partial-sums.ts';
import { indexDocuments, randomQuery, seeded, variedDocuments } from '../support/collections.ts';
import { VASWANI } from '../support/reference.ts';
import { scratchFolder } from '../support/scratch.ts';
import { derive, runOf } from '../support/shapes.ts';
import { describeShared } from '../support/shared.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const MODELS = plainModels.map(({ name }) => name);
const UNITS = ['document', 'term'];
const LAYOUT = { fields: ['title', 'text'], positions: true, storeText: true };
const documents = variedDocuments(3, 700);
const random = seeded(3);
const queries = Array.from({ length: 6 }, () => randomQuery(random).join(' '));
let plain;

beforeAll(async () => {
  plain = await indexDocuments(scratch, documents, LAYOUT);
});

async function expectRunsOfDaat(whole, partitioned, queries, settings) {
  const expected = await runOf(scratch, whole, queries, { ...settings, strategy: 'daat' });
  for (const index of partitioned) expect(await runOf(scratch, index, queries, settings)).toBe(expected);
  return expected;
}

test('any number of partitions gives the bytes of daat, for every plain model', async () => {
  const cases = fc.record({
    seed: fc.nat(1000),
    size: fc.constantFrom(1, 3, 40, 600),
    vocabulary: fc.constantFrom(3, 60),
    partitions: fc.integer({ min: 1, max: 7 }),
    depth: fc.constantFrom(1, 10, 1000),
    strategy: fc.constantFrom('auto', 'taat', 'wand', 'bmw'),
  });
  let turn = 0;
  const property = fc.asyncProperty(cases, async ({ seed, size, vocabulary, partitions, ...settings }) => {
    const documents = variedDocuments(seed, size, { vocabulary });
    const whole = await indexDocuments(scratch, documents);
    const partitioned = [
      await indexDocuments(scratch, documents, { partitions, partitionBy: UNITS[seed % 2] }),
      await derive(scratch, whole, { partitions, partitionBy: UNITS[1 - (seed % 2)] }),
    ];
    const random = seeded(seed);
    turn++;
    const queries = [...Array.from({ length: 3 }, () => randomQuery(random, vocabulary).join(' ')), 'absent'];
    for (const model of MODELS.filter((_, i) => i % 2 === turn % 2))
      await expectRunsOfDaat(whole, partitioned, queries, { ...settings, model });
  });
  await fc.assert(property, { seed: 8, numRuns: 4 });
});

test('partial sums are exact past the precision of a double', () => {
  const list = (score, document = 70_000) => ({ documents: Uint32Array.of(document), scores: Float64Array.of(score) });
  const partial = sumScoreLists([list(2 ** 27), list(2 ** -32), list(-0.25, 3)]);
  expect(sumScoreLists([...partial, list(-(2 ** 27))])).toEqual([
    { documents: Uint32Array.of(3, 70_000), scores: Float64Array.of(-0.25, 2 ** -32) },
  ]);
});

test.each(UNITS)("by %s, a task needs only its own partition's postings", async (partitionBy) => {
  const index = await derive(scratch, plain, { partitions: 3, partitionBy });
  const { folder } = index.view;
  const seen = [];
  // Each task runs on a copy of the index from which all other postings are gone.
  async function* map(kind, { inputs }) {
    for (const input of inputs) {
      const own = input.view.contents.segments.flatMap(({ shards }) => shards.map(({ file }) => file.name));
      const copy = scratch.fresh('partition');
      cpSync(folder, copy, { recursive: true });
      for (const name of readdirSync(copy))
        if (name.endsWith('.postings') && !own.includes(name)) rmSync(join(copy, name));
      seen.push(own);
      yield kind.run(JSON.parse(JSON.stringify({ ...input, view: { ...input.view, folder: copy } })));
    }
  }
  const settings = { model: 'QLD', depth: 50 };
  expect(await runOf(scratch, index, queries, settings, { jobs: 1, map })).toBe(
    await runOf(scratch, plain, queries, settings),
  );
  expect(seen).toHaveLength(3);
  expect(seen.flat().sort()).toEqual(
    readdirSync(folder)
      .filter((name) => name.endsWith('.postings'))
      .sort(),
  );
});

test.each(UNITS)("by %s, every other stage gives the plain index's result", async (partitionBy) => {
  const index = await derive(scratch, plain, { partitions: 4, partitionBy });
  for (const settings of [
    { expand: 'Bo1' },
    { model: 'QLD', proximity: ['SDM'], expand: 'RM3' },
    { model: 'PL2F' },
    { querySyntax: 'terrier' },
    { docids: true, keep: 5, firstRank: 0, ignoreLowIdf: true },
  ])
    await expectRunsOfDaat(plain, [index], [...queries, '"w1 w2" -w3'], settings);
  const asked = { model: 'QLD', depth: 1000, query: 'w1 w2 w9', docno: documents[650].docno };
  const [ours, theirs] = await Promise.all([index, plain].map((each) => explain(each, asked, inlineRunner, () => {})));
  expect(ours).toEqual(theirs);
  expect(documents.map((_, i) => index.text(i))).toEqual(documents.map((_, i) => plain.text(i)));
});

test.each(UNITS)('by %s, appending keeps the partitions, and balances them again', async (partitionBy) => {
  const index = scratch.fresh('grown');
  const stale = documents.slice(300, 450).map((document) => ({ ...document, text: ['stale'] }));
  const first = documents.slice(0, 300).flatMap((document, i) => [document, ...stale.slice(i, i + 1)]);
  await indexDocuments(scratch, first, { ...LAYOUT, index, partitions: 3, partitionBy });
  const grown = await indexDocuments(scratch, documents.slice(300), { index, append: true, duplicates: 'last' });
  const once = await derive(scratch, plain, { partitions: 3, partitionBy });
  expect(describeIndex(grown).partitioning).toEqual(describeIndex(once).partitioning);
  expect(documents.map((_, i) => grown.text(i))).toEqual(documents.map((_, i) => plain.text(i)));
  await expectRunsOfDaat(plain, [grown], [...queries, 'stale'], { proximity: ['SDM'] });
});

test.each(UNITS)('by %s, partitions beyond what there is to share out stay empty', async (partitionBy) => {
  const few = ['a', 'b', 'c'].map((docno) => ({ docno, title: [], text: ['w1', 'w2', docno === 'c' ? 'w3' : 'w1'] }));
  const [whole, warnings] = [await indexDocuments(scratch, few), []];
  const index = await derive(scratch, whole, { partitions: 50, partitionBy }, (message) => warnings.push(message));
  expect(warnings).toEqual([`there are only enough ${partitionBy}s for 3 of the 50 partitions. The others are empty.`]);
  expect(await expectRunsOfDaat(whole, [index], ['w1 w3', 'w2'], { model: 'QLD' })).toContain('q1 Q0 a 3');
  expect(succeed(['inspect', '-i', index.view.folder])).toMatch(new RegExp(`50 by ${partitionBy}[^]*and 47 empty`));
});

describeShared('on Vaswani', () => {
  test('both partitionings give the bytes of daat, for every plain model', async () => {
    succeed(['index', VASWANI.documents, '-i', scratch.path('vaswani')]);
    const whole = await Index.open(scratch.path('vaswani'));
    const partitioned = [
      await derive(scratch, whole, { partitions: 5 }),
      await derive(scratch, whole, { partitions: 7, partitionBy: 'term' }),
    ];
    const queries = (await readTopics(VASWANI.topics, {}, () => {})).map(({ text }) => text);
    for (const [i, model] of MODELS.entries()) {
      const some = queries.filter((_, j) => j % 16 === i % 16);
      expect(await expectRunsOfDaat(whole, partitioned, some, { model, depth: 50 })).not.toBe('');
    }
  });
});

test('workers build and search more partitions than a process keeps open', async () => {
  const local = openLocalRunner(2, { warn: () => {}, begin: () => ({ update() {}, end() {} }) });
  const runner = { jobs: 2, map: (kind, job) => local.map(kind, { ...job, seconds: 1000 }) };
  const [index, pruning] = [scratch.fresh('index'), { keep: 0.8, tiers: [2] }];
  try {
    await makeIndex(
      { corpus: [plain.view.folder], index, partitions: 35, partitionBy: 'term', ...pruning },
      runner,
      () => {},
    );
    const expected = await runOf(scratch, await derive(scratch, plain, pruning), queries, { depth: 100 });
    expect(await runOf(scratch, await Index.open(index), queries, { depth: 100 }, runner)).toBe(expected);
  } finally {
    await local.close();
  }
});

test("features are the plain index's on partitions, and are refused with tiers", async () => {
  const topics = scratch.write('topics.tsv', queries.map((text, i) => `${i}\t${text}\n`).join(''));
  const features = ({ view }) =>
    whippet(['features', '-i', view.folder, '-t', topics, '--sample', 'QLD', '-k', '20', '-f', 'BM25F', '-f', 'SDM']);
  const expected = features(plain);
  expect(expected).toMatchObject({ status: 0, stdout: expect.stringContaining('#docno') });
  for (const partitionBy of UNITS)
    expect(features(await derive(scratch, plain, { partitions: 3, partitionBy }))).toEqual(expected);
  const refusal = features(await derive(scratch, plain, { tiers: [2] }));
  expect(refusal).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('without --tiers') });
});
