import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { openLocalRunner } from '../../../src/jobs/local/runner.ts';
import { plainModels } from '../../../src/models/list.ts';
import { openSweep } from '../../../src/tuning/sweep/sweep.ts';
import { indexDocuments, randomQuery, seeded, variedDocuments } from '../../support/collections.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { derive } from '../../support/shapes.ts';
import { cellChecker, MEASURES } from './oracle.ts';

const scratch = scratchFolder();
const expectEqualCells = cellChecker(scratch);
const quiet = () => {};
const MODELS = [
  ...plainModels.map(({ name }) => name),
  ...['BM25(b=0)', 'BM25(k1=0)', 'BM25(b=1,k1=0.3)', 'BM25(b=0.000000001)', 'BM25(idf=terrier)', 'QLD(mu=5)'],
  ...['PL2(c=10)', 'BM25F(w.title=3)', 'BM25F(w.text=0,b.title=0)', 'PL2F', 'ML2', 'SingleFieldModel(QLD,0)'],
];
const STAGES = [
  ...[{ expand: 'Bo1' }, { expand: 'Bo1(terms=3,documents=5)' }, { expand: 'RM3' }, { proximity: ['SDM'] }],
  ...[{ proximity: ['DFRDependence'] }, { proximity: ['MRFDependence', 'SDM'], expand: 'KL' }],
];
const OPERATORS = ['+w1 w2 w9', 'w3 -w2 w1^2.5', '{w4 w5} w6', '"w1 w2" w7', 'title:w1 w3', '"w2 w3"~4'];

const documents = variedDocuments(1, 900, { vocabulary: 40, length: 7, lengths: 100 });
let index;
beforeAll(async () => {
  const layout = { fields: ['title', 'text'], positions: true, index: scratch.fresh('index') };
  (await indexDocuments(scratch, documents.slice(0, 600), layout)).close();
  index = await indexDocuments(scratch, documents.slice(600), { ...layout, append: true });
});

/** Topics with few judgements, with many, with no match, and with a judged document that the index lacks. */
function experiment(seed, among = documents, vocabulary = 40) {
  const random = seeded(seed);
  const texts = Array.from({ length: 4 }, () => randomQuery(random, vocabulary).join(' '));
  texts.push(OPERATORS[seed % OPERATORS.length], 'absent');
  const topics = texts.map((text, i) => ({ id: `t${i}`, text }));
  const judge = (share) =>
    new Map([
      ['missing', 1],
      ...among.filter(() => random() < share).map(({ docno }) => [docno, Math.floor(random() * 5) - 1]),
    ]);
  return { topics, qrels: new Map(topics.map(({ id }, i) => [id, judge([0.004, 0.6, 0.05][i % 3])])) };
}

describe('every cell equals retrieve and then eval', () => {
  const setting = (stages) =>
    fc
      .record({
        model: fc.constantFrom(...MODELS),
        depth: fc.constantFrom(1, 7, 60, 1000),
        querySyntax: fc.constantFrom('plain', 'terrier'),
        ignoreLowIdf: fc.constantFrom(false, false, true),
        stage: fc.constantFrom(...stages),
      })
      .map(({ stage, ...rest }) => ({ ...rest, ...stage }));
  const holds = (batch, numRuns) =>
    fc.assert(
      fc.asyncProperty(fc.nat(1e6), fc.constantFrom(...MEASURES), batch, batch, (seed, measure, first, second) =>
        expectEqualCells({ index, ...experiment(seed), measure }, first, second),
      ),
      { seed: 5, numRuns: numRuns * Number(process.env.SWEEP_RUNS ?? 1), endOnFailure: true },
    );

  it('across models, measures, depths and query operators', () =>
    holds(fc.array(setting([{}]), { minLength: 2, maxLength: 4 }), 25));

  it('with stages that share their first passes', () =>
    holds(
      setting([{}]).map((base) => STAGES.map((stage) => ({ ...base, ...stage }))),
      4,
    ));

  it.each([{ tiers: [3, 2] }, { champions: 150, partitions: 3 }, { partitions: 3, partitionBy: 'term' }])(
    'on an index with %j',
    async (shape) =>
      expectEqualCells({ index: await derive(scratch, index, shape), ...experiment(2), measure: 'nDCG@5' }, [
        { model: 'BM25', depth: 60 },
        { model: 'QLD', depth: 7, querySyntax: 'terrier' },
        { model: 'BM25F', depth: 300 },
        { model: 'PL2', depth: 20, expand: 'Bo1' },
      ]),
  );

  it.each([
    ['terrier5-plain', 'w1 w2 w3'],
    ['terrier5', 'title:w1 "w2 w3"~4 w5 end:9'],
    ['terrier5', 'w1 w6 qe:on'],
    ['matchop', 'w1 w2 #combine:0=3(w1) #1(w2 #syn(w3 w4))'],
  ])('under the syntax %s, for %s', (querySyntax, text) => {
    const { topics, qrels } = experiment(1);
    const stages = [{}, { expand: 'TerrierRM3(maxShare=2)' }, { rewrite: ['TerrierSDM'] }];
    const settings = stages.flatMap((stage) =>
      [0, 0.2, 0.4, 0.6, 0.8, 1].map((b) => ({ model: `BM25(b=${b})`, depth: 60, querySyntax, ...stage })),
    );
    topics[1].text = text;
    return expectEqualCells(
      { index, topics: topics.slice(0, 2), qrels: new Map([...qrels].slice(0, 2)), measure: 'AP' },
      settings,
    );
  });

  it('for every model', () =>
    expectEqualCells(
      { index, ...experiment(3), measure: 'nDCG' },
      MODELS.map((model) => ({ model, depth: 300 })),
    ));

  it('over several windows, with more rows than the first table holds', async () => {
    const many = variedDocuments(2, 12_000, { vocabulary: 12, length: 16, lengths: 2000, huge: true });
    const { topics, qrels } = experiment(4, many, 12);
    topics[0].text = 'w1 w2 w3 w4 w5 w6 w7 w8';
    const settings = ['BM25', 'BM25(b=0)', 'DPH'].map((model) => ({ model, depth: 2000 }));
    await expectEqualCells({ index: await indexDocuments(scratch, many), topics, qrels, measure: 'AP' }, settings);
  });

  it('where scores are too large to add exactly', () => {
    const { topics, qrels } = experiment(5);
    topics[1].text = 'w1^3000000.1 w2^0.001 w3';
    const settings = [{ model: 'QLD', depth: 100, querySyntax: 'terrier' }];
    return expectEqualCells({ index, topics, qrels, measure: 'AP' }, settings);
  });
});

describe('a sweep', () => {
  const grid = (...values) => values.map((b) => ({ model: `BM25(b=${b})`, depth: 50 }));
  const open = (options, warn = quiet, runner = inlineRunner) =>
    openSweep({ index, ...experiment(7), measure: 'AP', ...options }, runner, warn);

  it('computes no cell twice, however a setting is spelt', async () => {
    const sweep = await open();
    const [row] = await sweep.evaluate(grid(0.5), [1, 4]);
    expect([...row].map(Number.isNaN)).toEqual([true, false, true, true, false, true]);
    await Promise.all([sweep.evaluate(grid('0.50', 0.2, 0.2)), sweep.evaluate(grid(0.2))]);
    expect(sweep.computed).toBe(12);
  });

  it('gives the same matrix from workers', async () => {
    const local = openLocalRunner(2, { warn: quiet, begin: () => ({ update() {}, end() {} }) });
    const runner = { ...local, map: (kind, job) => local.map(kind, { ...job, seconds: 100 }) };
    const rows = await (await open({}, quiet, runner)).evaluate(grid(0, 0.3, 1)).finally(local.close);
    expect(rows).toEqual(await (await open()).evaluate(grid(0, 0.3, 1)));
  });

  it('computes only what its cache lacks, and serves nothing stale', async () => {
    const cache = scratch.fresh('cache');
    async function computed(options, settings = grid(0.1, 0.2)) {
      const sweep = await open({ cache, ...options });
      expect(await sweep.evaluate(settings)).toEqual(await (await open(options)).evaluate(settings));
      return sweep.computed;
    }
    const { topics, qrels } = experiment(7);
    expect([await computed(), await computed(), await computed({}, grid(0.1, 0.2, 0.3))]).toEqual([12, 0, 6]);
    expect(await computed({ topics: topics.with(1, { id: 't1', text: 'w3 w4' }).reverse() })).toBe(2);
    expect(await computed({ qrels: new Map(qrels).set('t1', new Map(qrels.get('t1')).set('other', 1)) })).toBe(2);
    expect(await computed({ measure: 'P@5' })).toBe(12);
    expect(await computed({}, [{ model: 'BM25(b=0.1)', depth: 5 }])).toBe(6);
    expect(await computed({ index: await indexDocuments(scratch, documents.slice(1)) })).toBe(12);
  });

  it('resumes after it was stopped', async () => {
    const cache = scratch.fresh('cache');
    async function* map(kind, job) {
      yield* inlineRunner.map(kind, { ...job, inputs: job.inputs.slice(0, 2) });
      throw new Error('stopped');
    }
    const stopped = await open({ cache }, quiet, { ...inlineRunner, map });
    await expect(stopped.evaluate(grid(0.1, 0.2))).rejects.toThrow('stopped');
    const resumed = await open({ cache });
    await resumed.evaluate(grid(0.1, 0.2));
    expect([stopped.computed, resumed.computed]).toEqual([8, 4]);
  });

  it("keeps an optimiser's rounds in one file", async () => {
    const cache = scratch.fresh('cache');
    const sweep = await open({ cache });
    for (const b of [0.1, 0.2, 0.3, 0.4]) await sweep.evaluate(grid(b));
    expect(readdirSync(`${cache}/sweeps`)).toHaveLength(1);
  });

  it("passes on a model's caution once, from the cache too", async () => {
    const cache = scratch.fresh('cache');
    for (const cells of [2, 0]) {
      const warnings = [];
      const sweep = await open({ cache, topics: [{ id: 't1', text: 'w1 w30' }] }, (message) => warnings.push(message));
      for (const b of [0.1, 0.2]) await sweep.evaluate([{ model: `BM25(idf=terrier,b=${b})`, depth: 10 }]);
      expect(warnings.filter((message) => /"w1" is in over half.*topic t1/.test(message))).toHaveLength(1);
      expect(sweep.computed).toBe(cells);
    }
  });
});

it('equals eval when the corpus holds several Unicode spellings of a judged docno', async () => {
  const [composed, decomposed, angstrom, kelvin] = ['\u00c5', 'A\u030a', '\u212b', '\u212a'];
  const corpus = variedDocuments(3, 12, { vocabulary: 4, length: 3, lengths: 5 }).map((document, i) => ({
    ...document,
    docno: [composed, decomposed, 'K', kelvin][i] ?? document.docno,
  }));
  const own = await indexDocuments(scratch, corpus, { index: scratch.fresh('index') });
  const judged = [[composed], [decomposed], [angstrom], [angstrom, composed], ['K'], [kelvin]];
  const cases = ['w0', 'w1', 'w2 w3'].flatMap((text) => judged.map((docnos) => ({ text, docnos })));
  const topics = cases.map(({ text }, i) => ({ id: `t${10 + i}`, text }));
  const qrels = new Map(
    cases.map(({ docnos }, i) => [topics[i].id, new Map(docnos.map((docno, g) => [docno, g + 1]))]),
  );
  const settings = [1, 3, 6, 1000].flatMap((depth) => ['BM25', 'DPH'].map((model) => ({ model, depth })));
  for (const measure of ['nDCG', 'P@3']) await expectEqualCells({ index: own, topics, qrels, measure }, settings);
  own.close();
});
