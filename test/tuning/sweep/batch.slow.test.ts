import fc from 'fast-check';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { loadPlugins } from '../../../src/library.ts';
import { openModel } from '../../../src/search/matching/match.ts';
import { Searcher } from '../../../src/search/matching/searcher.ts';
import { countTerms, lookUpTerms } from '../../../src/search/query/query.ts';
import { Batch } from '../../../src/tuning/sweep/batch.ts';
import { bestDocuments } from '../../../src/tuning/sweep/pass/best-documents.ts';
import { runSharedPass } from '../../../src/tuning/sweep/pass/pass.ts';
import { openSweep } from '../../../src/tuning/sweep/sweep.ts';
import { indexDocuments, randomQuery, seeded, variedDocuments } from '../../support/collections.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { derive } from '../../support/shapes.ts';
import { cellChecker, MEASURES } from './oracle.ts';

const scratch = scratchFolder();
const expectEqualCells = cellChecker(scratch);
const RUNS = Number(process.env.SWEEP_RUNS ?? 1);
const VOCABULARY = 400;

/** Every combination of the values that a template lists in brackets, as in `BM25(b=[0 1])`. */
function grid(template) {
  const [, before, values, after] = template.match(/^(.*?)\[(.*?)\](.*)$/) ?? [];
  return values ? values.split(' ').flatMap((value) => grid(before + value + after)) : [template];
}

const SATURATING = [
  'BM25(k1=[0 0.3 2],b=[0 0.000000001 0.6 1])',
  'BM25(idf=terrier,k1=[0.5 1 900],b=[0.2 0.5 1])',
  'AnseriniBM25(k1=[0 0.5 3],b=[0 0.4 1])',
  'TF_IDF(k1=[0.1 1 3],b=[0 0.4 1])',
  'BM25F(w.title=[0 1 6],w.text=[0 0.4],b.title=[0 1],b.text=0.5)',
  'BM25F(idf=lucene,k1=[0 0.6 3],w.title=[0 1 6])',
];
const TABULATED = [
  'QLD(mu=[0.5 2 5 10 50 100 500 1000 9000])',
  'DirichletLM(mu=[0.5 2 5 10 50 100 500 1000 9000])',
  'AnseriniQLD(mu=[0.5 2 5 10 50 100 500 1000 9000])',
  'InL2(c=[0.1 0.2 0.5 1 2 4 8 20 90])',
  'PL2(c=[0.1 0.2 0.5 1 2 4 8 20 90])',
  'BM25(k1=[1e-14 1 1e14],b=[0 0.5 1])',
  'PL2F(w.title=[0 1 5],c.text=[0.5 2 9])',
  'SingleFieldModel(BM25(k1=[0.4 1 2],b=[0 0.5 1]),0,1)',
  'Bumpy(turn=[1 2 3 4 5 6 7 8 9])',
];
const EXPANSIONS = [
  'RM3(documents=[2 12],terms=[3 25],original=[0 0.8])',
  'Bo1(documents=[3 8],terms=[0 5 20])',
  'KL(beta=[0 0.2 1],terms=[4 9])',
  'Rocchio(beta=[0.1 2],terms=[2 30])',
];

const documents = variedDocuments(1, 5500, { vocabulary: VOCABULARY, length: 12, lengths: 300, huge: true });
let index;
beforeAll(async () => {
  // Its values neither rise with tf, nor fall with length, nor are proportional to the term's weight.
  const plugin = `export default { models: [{
    name: 'Bumpy',
    parameters: { turn: { default: 1 } },
    weigh: ({ turn }, term) => (tf, length) => Math.sin(turn * tf + length * term.weight) + 10 / term.documents,
  }] };`;
  await loadPlugins(scratch.write('bumpy.mjs', plugin));
  // Padding makes the average length high enough for every model to use shared passes.
  for (const document of documents.slice(0, 80)) document.text = document.text.concat(Array(4000).fill('padding'));
  const layout = { fields: ['title', 'text'], positions: true, index: scratch.fresh('index') };
  (await indexDocuments(scratch, documents.slice(0, 4500), layout)).close();
  index = await indexDocuments(scratch, documents.slice(4500), { ...layout, append: true });
});

const rank = vi.spyOn(Batch.prototype, 'rank');
afterEach(() => rank.mockClear());
/** How many cells were computed in batches, and not one by one. */
const sharedCells = () => rank.mock.results.flatMap(({ value }) => value).filter(Boolean).length;

/** A query of common words, one of rare words and a random one, with hundreds, dozens or thousands of judgements. */
function experiment(seed) {
  const random = seeded(seed);
  const texts = [`w1 w2 w${3 + (seed % 20)} w2`, `w${200 + (seed % 150)} w390`, randomQuery(random, 300).join(' ')];
  const topics = texts.map((text, i) => ({ id: `t${i}`, text }));
  const judge = (share) =>
    new Map(documents.filter(() => random() < share).map(({ docno }) => [docno, Math.floor(random() * 5) - 1]));
  return { index, topics, qrels: new Map(topics.map(({ id }, i) => [id, judge([0.05, 0.005, 0.3][(i + seed) % 3])])) };
}

/** Checks random cases, in which `settings` gives the settings for a depth. */
function holds(name, settings, { isShared = true } = {}) {
  const cases = fc.record({
    seed: fc.nat(1e6),
    measure: fc.constantFrom('AP', 'nDCG', ...MEASURES),
    depth: fc.constantFrom(1, 20, 150, 1000),
    ignoreLowIdf: fc.constantFrom(false, false, false, true),
  });
  // nDCG without a cut-off changes with the rank of every relevant document.
  const sensitive = { seed: name.length, measure: 'nDCG', depth: 400, ignoreLowIdf: false };
  it(name, () =>
    fc.assert(
      fc.asyncProperty(cases, async ({ seed, measure, ...options }) => {
        const list = settings.map((each) => ({ ...each, ...options }));
        rank.mockClear();
        await expectEqualCells({ ...experiment(seed), measure }, list);
        if (isShared) expect(sharedCells()).toBeGreaterThanOrEqual(list.length);
      }),
      { seed: name.length, numRuns: 1 + RUNS, endOnFailure: true, unbiased: true, examples: [[sensitive]] },
    ),
  );
}

describe('every cell of a batch equals retrieve and then eval', () => {
  for (const template of [...SATURATING, ...TABULATED])
    holds(
      template,
      grid(template).map((model) => ({ model })),
    );

  for (const [i, model] of [
    'BM25',
    'QLD',
    'DPH',
    'BM25F(w.title=3)',
    'PL2F',
    'DirichletLM',
    'Bumpy',
    'AnseriniBM25',
  ].entries()) {
    const template = EXPANSIONS[i % EXPANSIONS.length];
    const settings = grid(template).map((expand) => ({ model, expand }));
    holds(`${model} with ${template}`, settings, { isShared: model !== 'Bumpy' });
  }

  for (const [template, stages] of [
    ['BM25(k1=[0 1.5],b=[0 0.4 1])', { expand: 'RM3' }],
    ['QLD(mu=[2 20 200 2000])', { expand: 'RM3(terms=5)' }],
    ['AnseriniBM25(k1=[0 1.5],b=[0 0.8])', { expand: 'AnseriniRM3' }],
    ['Bumpy(turn=[1 2 3 4])', { expand: 'Bo1' }],
    ['BM25(k1=[0 1.5],b=[0 1])', { proximity: ['DFRDependence', 'SDM'] }],
    ['QLD(mu=[2 20 200 2000])', { proximity: ['SDM'] }],
  ])
    holds(
      `${template} with ${Object.values(stages)}`,
      grid(template).map((model) => ({ model, ...stages })),
    );

  it.each([{ champions: 150 }, { partitions: 3, partitionBy: 'term' }])('on an index with %j', async (shape) => {
    const settings = grid(SATURATING[3]).map((model) => ({ model, depth: 200 }));
    const derived = await derive(scratch, index, shape);
    await expectEqualCells({ ...experiment(1), index: derived, measure: 'set_F' }, settings);
    expect(sharedCells()).toBe(3 * settings.length);
  });

  it('where scores are too large to add exactly', async () => {
    const { topics, qrels } = experiment(2);
    topics[0].text = 'w1^3000000.1 w2^0.001 w3';
    const settings = grid(TABULATED[0]).map((model) => ({ model, depth: 100, querySyntax: 'terrier' }));
    await expectEqualCells({ index, topics, qrels, measure: 'AP' }, settings);
    expect(sharedCells()).toBe(2 * settings.length);
  });
});

it("passes on a model's caution from a batch", async () => {
  const warnings = [];
  const sweep = await openSweep({ ...experiment(0), measure: 'AP' }, inlineRunner, (text) => warnings.push(text));
  await sweep.evaluate(grid(SATURATING[1]).map((model) => ({ model, depth: 10 })));
  expect(warnings.filter((message) => /"w1" is in over half.*t0/.test(message))).toHaveLength(1);
});

it('halves a pass that needs too much memory, and gives up on a search that alone needs too much', () => {
  const model = openModel(index, 'BM25');
  const texts = ['w1 w2', 'w3 w4', 'w5 w6', 'w7 w8 w9 w10 w11 w12'];
  const searches = texts.map((text) => ({ model, terms: lookUpTerms(index, countTerms(text.split(' '))) }));
  const goal = bestDocuments(new Uint32Array(0), 30);
  const expected = searches.map(({ terms }) => Searcher.of(index).search(terms, model, 30));
  expect(runSharedPass(index, searches, goal)).toEqual(expected);
  expect(runSharedPass(index, searches, goal, 1 << 20)).toEqual(expected.with(3, undefined));
});

it('does not bound a posting by a frequency that is greater than its length', async () => {
  const texts = [Array(9).fill('w1'), ['w1', 'w2', 'w2']];
  const small = await indexDocuments(
    scratch,
    texts.map((text, i) => ({ docno: `d${i}`, title: [], text })),
  );
  // The odds of the term are monotone for every possible posting, and negative for impossible ones.
  const declaration = { monotone: () => true, weigh: () => (tf, length) => tf / (length - tf + 0.5) };
  const search = { model: { name: 'Odds', setting: {}, declaration }, terms: lookUpTerms(small, countTerms(['w1'])) };
  const [best] = runSharedPass(small, [search], bestDocuments(Uint32Array.of(1), 1));
  expect([...best.scores]).toEqual([18]);
});
