import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTopics } from '../../../src/formats/topics/read.ts';
import { Index } from '../../../src/index/read/reader.ts';
import { buildIndex } from '../../../src/index/write/build.ts';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { plainModels } from '../../../src/models/list.ts';
import { retrieve } from '../../../src/search/retrieve.ts';
import { scan } from '../../../src/search/scan/scan.ts';
import { asTrec, randomDocuments, randomQuery, seeded, variedDocuments } from '../../support/collections.ts';
import { VASWANI } from '../../support/reference.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeShared } from '../../support/shared.ts';
import { succeed } from '../../support/whippet.ts';
import { withWorkers } from '../../support/workers.ts';

const scratch = scratchFolder();
const quiet = () => {};
const topicsOf = (...texts) => texts.map((text, i) => ({ id: String(i + 1), text }));
let serial = 0;
const file = (text) => scratch.write(`input-${serial++}`, text);

async function indexed(options) {
  const index = scratch.fresh('index');
  await buildIndex({ ...options, index }, inlineRunner, quiet);
  return Index.open(index);
}

async function searched(index, topics, { model = 'BM25', depth = 1000, ignoreLowIdf }) {
  const output = scratch.fresh('run');
  await retrieve(index, topics, { model, depth, ignoreLowIdf, strategy: 'daat', output }, inlineRunner, quiet);
  return readFileSync(output, 'utf8');
}

async function scanned(topics, options, warn = quiet) {
  const output = scratch.fresh('run');
  await scan(topics, { model: 'BM25', depth: 1000, output, ...options }, inlineRunner, warn);
  return readFileSync(output, 'utf8');
}

async function expectSameRun(topics, options) {
  const expected = await searched(await indexed(options), topics, options);
  expect(expected).not.toBe('');
  expect(await scanned(topics, options)).toBe(expected);
}

test('every model gives the bytes of daat on random collections, however they are cut up', async () => {
  const models = [...plainModels.map(({ name }) => name), 'BM25(idf=terrier)', 'BM25F(w.title=3)', 'PL2F', 'ML2'];
  const cases = fc.tuple(fc.nat(), fc.constantFrom(1, 7, 1000), fc.integer({ min: 2000, max: 40_000 }), fc.boolean());
  let runs = 0;
  const property = fc.asyncProperty(cases, async ([seed, depth, pieceBytes, ignoreLowIdf]) => {
    const random = seeded(seed);
    const documents = variedDocuments(seed, 200, { prefix: 'é', lengths: 40, huge: runs++ === 0 }).map((each, i) =>
      i % 3 ? each : { ...each, docno: `${i % 2 ? '𝒜' : 'ﬀ'}${i}` },
    );
    const corpus = { corpus: [file(asTrec(documents))], fields: ['title', 'text'] };
    const topics = topicsOf(...Array.from({ length: 6 }, () => randomQuery(random).join(' ')));
    const index = await indexed(corpus);
    for (const model of [...models, 'SingleFieldModel(QLD,title)']) {
      const ranking = { model, depth, ignoreLowIdf };
      expect(await scanned(topics, { ...corpus, ...ranking, pieceBytes })).toBe(await searched(index, topics, ranking));
    }
  });
  await fc.assert(property, { seed: 8, numRuns: 3 });
});

describeShared('Vaswani', () => {
  test('every plain model gives the bytes of daat', async () => {
    const topics = (await readTopics(VASWANI.topics, {}, quiet)).filter((_, i) => i % 6 === 0);
    const corpus = { corpus: [VASWANI.documents] };
    const [index, statistics] = [await indexed(corpus), scratch.fresh('statistics')];
    for (const { name: model } of plainModels) {
      const ranking = { model, depth: 100 };
      expect(await scanned(topics, { ...corpus, ...ranking, statistics })).toBe(await searched(index, topics, ranking));
    }
  });
});

test('a small memory, which makes batches of topics and forgets words, changes nothing', async () => {
  const corpus = [file(asTrec(randomDocuments(1, 2500, { vocabulary: 1e6 })))];
  await expectSameRun(topicsOf('w1 w2', 'w3', 'w1 w9 w9', 'unknown'), { corpus, model: 'QLD', memory: 1 << 20 });
});

test('repeated docnos are refused with both places, or left out as in an index', async () => {
  const corpus = [file('a\tfig yam\nb\tfig\nc\tthe\nd\tyam oat\n'), file('e\tfig fig\na\tfig oat oat\n')];
  const topics = topicsOf('fig oat');
  await expect(scanned(topics, { corpus })).rejects.toThrow(`${corpus[1]}:2: the docno "a" is also at ${corpus[0]}:1`);
  for (const duplicates of ['first', 'last']) {
    const options = {
      corpus,
      duplicates,
      skipEmpty: true,
      skipDocnos: file('b\n'),
      statistics: scratch.fresh('saved'),
    };
    await expectSameRun(topics, { ...options, pieceBytes: 10 });
    await expectSameRun(topics, options);
  }
});

test('term vectors are not analysed, and large scores are summed exactly', async () => {
  const vectors = [{ The: 65_535, Boats: 60_001 }, { The: 3, boat: 9 }, { Boats: 7 }];
  const corpus = [file(vectors.map((vector, i) => `${JSON.stringify({ id: `d${i}`, vector })}\n`).join(''))];
  const weighted = file(`${JSON.stringify({ id: '1', vector: { The: 1000.37, Boats: 333.11, boat: 0.1 } })}\n`);
  const topics = [...(await readTopics(weighted, {}, quiet)), { id: '2', text: 'The Boats' }];
  await expectSameRun(topics, { corpus, model: 'Impact' });
  await expect(scanned(topics, { corpus, stemmer: 'porter' })).rejects.toThrow('vectors are not analysed');
});

test('--every-document gives the others their part for length', async () => {
  const corpus = [file('a\tfig yam\nb\toat\nc\toat oat oat\n')];
  const rows = async (model) =>
    (await scanned(topicsOf('fig'), { corpus, model, everyDocument: true })).match(/\w \d \S+/g);
  expect(await rows('Tf')).toEqual(['a 1 1.0000000000', 'c 2 0.0000000000', 'b 3 0.0000000000']);
  const scores = (await rows('QLD(mu=6)')).map((row) => Number(row.slice(4)));
  for (const [i, p] of [2 / 8, 1 / 7, 1 / 9].entries()) expect(scores[i]).toBeCloseTo(Math.log(p), 8);
});

test('saved statistics serve other topics, and no other corpus or analyser', async () => {
  const options = { corpus: [file('a\tfig yam\nb\tfig\nc\toat\n')], statistics: scratch.fresh('saved') };
  const reused = async (text) =>
    (await scan(topicsOf(text), { ...options, model: 'BM25', depth: 9, output: null }, inlineRunner, quiet))
      .reusedStatistics;
  expect([await reused('fig'), await reused('fig')]).toEqual([false, true]);
  await expectSameRun(topicsOf('yam oat'), options);
  expect(await reused('fig oat')).toBe(true);

  const saved = readFileSync(options.statistics, 'utf8');
  const other = [file('a\tfig yam\nb\toat\nc\toat\n')];
  for (const text of ['fig', 'pea'])
    await expect(scanned(topicsOf(text), { ...options, corpus: other })).rejects.toThrow('of another corpus');
  await expect(scanned(topicsOf('fig'), { ...options, stemmer: 'none' })).rejects.toThrow('a different --stemmer');
  expect(readFileSync(options.statistics, 'utf8')).toBe(saved);
  for (const [text, cause] of [
    [saved.slice(0, 99), 'not a complete file'],
    [saved.replace('"version":1', '"version":2'), 'format version 2'],
    [saved.replace('["fig",2', '["fig",3'), 'damaged'],
  ]) {
    writeFileSync(options.statistics, text);
    await expect(scanned(topicsOf('fig'), options)).rejects.toThrow(cause);
  }
});

test('statistics of format version 1 are still read', () => {
  const statistics = file(readFileSync(new URL('version-1.statistics', import.meta.url)));
  const words = ['scan', '-', '--query', 'fig', '--stopwords', 'none', '--statistics', statistics, '--json'];
  expect(JSON.parse(succeed(words, { input: 'a\tfig yam\nb\toat\n' }))).toMatchObject({
    reusedStatistics: true,
    results: 1,
  });
});

test('worker processes and a compressed pipe give the same run', async () => {
  const text = asTrec(randomDocuments(5, 500));
  const [corpus, topics, model] = [[file(text)], topicsOf('w1 w7', 'w20'), 'PL2(c=7)'];
  const expected = await searched(await indexed({ corpus }), topics, { model });
  const output = scratch.fresh('run');
  await withWorkers((runner) => scan(topics, { corpus, model, depth: 1000, output, pieceBytes: 9000 }, runner, quiet));
  expect(readFileSync(output, 'utf8')).toBe(expected);
  const words = ['scan', '-', '-t', file('1\tw1 w7\n2\tw20\n'), '-m', 'PL2', '-p', 'c=7'];
  expect(succeed(words, { input: gzipSync(text) })).toBe(expected);
});
