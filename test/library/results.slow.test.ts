import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import * as library from '../../src/library.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed } from '../support/whippet.ts';

const { compare, createIndex, crossValidate, evaluate, openIndex, readRun, transform, writeRun } = library;
const scratch = scratchFolder();
const [DOCUMENTS, TOPICS, QRELS] = ['documents.trec', 'topics.trec', 'qrels'].map((name) => `share/sample/${name}`);
const INPUTS = ['-i', scratch.path('theirs'), '-t', TOPICS];
const json = (...words) => JSON.parse(succeed([...words, '--json']));
let index, topics, qrels;

beforeAll(async () => {
  succeed(['index', DOCUMENTS, '-i', scratch.path('theirs'), '--fields', 'title,text', '--positions']);
  index = await createIndex(scratch.path('ours'), DOCUMENTS, { fields: ['title', 'text'], positions: true });
  topics = await library.readTopics(TOPICS);
  qrels = await library.readQrels(QRELS);
});
afterAll(() => index.close());

function retrieved(...flags) {
  const file = scratch.fresh('run');
  succeed(['retrieve', ...INPUTS, '-o', file, ...flags]);
  return readRun(file);
}

describe("the library's results equal the commands'", () => {
  it('in one query, a batch, a pipeline and a run that is written and read', async () => {
    const expected = [...(await retrieved('-m', 'PL2(c=3)', '-k', '20', '--proximity', 'SDM', '--expand', 'Bo1'))];
    const options = { model: 'PL2(c=3)', depth: 20, proximity: 'SDM', expand: 'Bo1' };
    const run = await index.search(topics, options);
    expect([...run]).toEqual(expected);
    for (const [t, { text }] of topics.entries()) expect(await index.search(text, options)).toEqual(expected[t][1]);
    const stages = [{ retrieve: 'PL2(c=3)' }, { proximity: 'SDM' }, { expand: 'Bo1' }];
    expect([...(await transform(stages, topics, { index, depth: 20 }))]).toEqual(expected);
    await writeRun(scratch.path('run.gz'), run);
    expect([...(await readRun(scratch.path('run.gz')))]).toEqual(expected);
  });

  it('in an index that is partitioned by term', async () => {
    const folder = scratch.fresh('index');
    succeed(['index', scratch.path('theirs'), '-i', folder, '--partitions', '2', '--partition-by', 'term']);
    const parted = await openIndex(folder);
    expect(await parted.search(topics[1].text)).toEqual(await index.search(topics[1].text));
    expect([...(await parted.search(topics))]).toEqual([...(await index.search(topics))]);
    parted.close();
  });

  it('in an evaluation and a comparison, whatever the order of tied hits', async () => {
    const runs = [await index.search(topics.slice(2), { model: 'TF' }), await index.search(topics)];
    const files = ['a', 'b'].map((name) => scratch.path(name));
    for (const [i, run] of runs.entries()) await writeRun(files[i], run);
    const reversed = new Map([...runs[0]].map(([id, hits]) => [id, hits.toReversed()]));
    const measures = ['P.5', 'nDCG@10'];
    const [theirs] = json('eval', '-qcJ', '-l', '2', '-m', 'P.5', '-m', 'nDCG@10', QRELS, files[0]).runs;
    const ours = await evaluate(qrels, reversed, { measures, complete: true, judgedOnly: true, level: 2 });
    expect(ours).toEqual({ measures: theirs.measures, topics: theirs.topics });
    expect(ours.warnings).toEqual([expect.stringContaining('no results for 2 judged topics')]);

    const systems = [reversed, runs[1]].map((run, i) => ({ name: 'ab'[i], run }));
    const comparison = await compare(qrels, systems, { test: 'randomisation', trials: 200, seed: 3 });
    expect(comparison.systems[1].scores).toHaveLength(3);
    const flags = ['--test', 'randomisation', '--trials', '200', '--seed', '3'];
    expect(json('compare', QRELS, ...files, ...flags)).toMatchObject(comparison);
  });

  it('in a cross-validated grid', async () => {
    const [model, file] = ['BM25(k1=[0.3,1.2],b=0:1:0.125)', scratch.fresh('run')];
    const flags = ['--qrels', QRELS, '-m', model, '--folds', '4', '--seed', '5', '--measure', 'P@5', '--no-cache'];
    const tuned = json('tune', ...INPUTS, ...flags, '-o', file);
    const options = { index, folds: 4, seed: 5, measure: 'P@5' };
    const { run, folds } = await crossValidate([{ retrieve: model }], topics, qrels, options);
    expect(folds.map(({ topics, fits }) => [topics, fits[0].setting, fits[0].score])).toEqual(
      tuned.folds.map(({ topics, setting, train }) => [topics, setting, train]),
    );
    expect([...run]).toEqual([...(await readRun(file))]);
    const { samples } = folds[0].fits[0].surfaces[0];
    expect(samples.map(({ setting }) => setting)).toContainEqual({ k1: 0.3, b: 0.125 });
    expect(Math.max(...samples.map(({ score }) => score))).toBe(tuned.folds[0].train);
  });

  it('in a whole experiment, which tunes, learns and fuses', async () => {
    const learned = [{ retrieve: 'BM25(b=[0.2,1])' }, { features: ['PL2', 'Length'] }, { learn: 'MART(trees=5)' }];
    const stages = [{ fuse: [learned, [{ retrieve: 'DPH' }]], method: 'RRF(k=[1,60])' }];
    const files = { index: index.folder, topics: resolve(TOPICS), qrels: resolve(QRELS) };
    const config = { ...files, folds: 3, seed: 4, measures: ['AP'], systems: { fused: stages } };
    succeed(['run', scratch.write('whippet.json', JSON.stringify(config)), '--no-cache'], { cwd: scratch.root });
    const { run } = await crossValidate(stages, topics, qrels, { index, folds: 3, seed: 4, measure: 'AP' });
    expect([...run]).toEqual([...(await readRun(scratch.path('results/runs/fused.run')))]);
  });

  it('in features, and in a learned ranker that was saved as JSON', async () => {
    const described = await transform([{ features: ['PL2', 'Length'] }], topics, { index, run: await retrieved() });
    const letor = succeed(['features', ...INPUTS, '--sample', 'BM25', '-f', 'PL2', '-f', 'Length']);
    const first = Array.from(letor.match(/qid:.*/)[0].matchAll(/ \d:(\S+)/g), ([, value]) => Number(value));
    expect(described.featureNames).toEqual(['score', 'PL2', 'Length']);
    expect(described.get('1')[0].features).toEqual(first.map((value) => expect.closeTo(value, 6)));

    const fitted = await library.fit(
      [{ retrieve: 'BM25' }, { features: 'auto' }, { learn: 'Auto(linear,zscore)' }],
      topics,
      qrels,
      {
        index,
      },
    );
    const stages = JSON.parse(JSON.stringify(fitted.stages));
    expect(stages[1].features).toEqual(stages[2].model.features.slice(1));
    const expected = await retrieved('--rerank', scratch.write('model.json', JSON.stringify(stages[2].model)));
    expect([...(await transform(stages, topics, { index }))]).toEqual([...expected]);
    expect(fitted.fits[0].importances.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1);
    stages[2].model.version = 3;
    await expect(transform([{ fuse: [stages, stages] }], topics, { index })).rejects.toThrow(/format version 3/);
  });

  it('in an index of documents from an iterable', async () => {
    const documents = Array.from(
      readFileSync(DOCUMENTS, 'utf8').matchAll(/<DOCNO>(.*?)<.*?<TITLE>(.*?)<.*?<TEXT>(.*?)</gs),
      ([, docno, title, text]) => ({ docno: docno.trim(), title, text }),
    );
    async function* later() {
      yield* documents.slice(100);
    }
    const folder = scratch.fresh('index');
    (await createIndex(folder, documents.slice(0, 100), { fields: ['title', 'text'], storeText: true })).close();
    const own = await createIndex(folder, later(), { append: true });
    expect(own.statistics).toEqual(index.statistics);
    expect([...(await own.search(topics, { model: 'BM25F' }))]).toEqual([...(await retrieved('-m', 'BM25F'))]);
    const texts = own.texts(['absent', documents[200].docno]);
    expect([...texts]).toEqual([[documents[200].docno, expect.stringContaining(documents[200].title.trim())]]);
    own.close();
  });
});

it("fits a fold without its test topics' labels", async () => {
  const stages = [{ retrieve: 'BM25(b=[0,0.5,1])' }, { features: 'Length' }, { learn: 'ListNet' }];
  const before = await crossValidate(stages, topics, qrels, { index, folds: 2 });
  const scrambled = new Map(qrels);
  for (const id of before.folds[0].topics)
    scrambled.set(id, new Map([...qrels.get(id)].map(([docno, grade]) => [docno, 2 - grade])));
  const after = await crossValidate(stages, topics, scrambled, { index, folds: 2 });
  expect(after.folds[0]).toEqual(before.folds[0]);
  expect(after.folds[1].stages).not.toEqual(before.folds[1].stages);
});

it('takes functions as stages, and paths in evaluate and compare', async () => {
  const first = await transform([{ retrieve: 'BM25' }], topics, { index });
  const negate = async (_, hits) => hits.map(({ docno, score }) => ({ docno, score: -score }));
  const twice = await transform([({ id }) => first.get(id), negate, negate], topics);
  expect([...twice]).toEqual([...first]);
  const fitted = await library.fit([{ retrieve: 'BM25(b=[0.3,0.6])' }, negate], topics, qrels, { index });
  expect(fitted.stages.at(-1)).toBe(negate);
  await expect(transform([() => undefined], topics)).rejects.toThrow("a stage function's result must be an array");
  const file = scratch.path('first.run');
  await writeRun(file, first);
  expect(await evaluate(QRELS, file)).toEqual(await evaluate(qrels, first));
  expect(await compare(QRELS, [{ name: 'a', run: file }])).toEqual(await compare(qrels, [{ name: 'a', run: first }]));
});

it('tunes on fractional grades as it evaluates them', async () => {
  const halved = new Map(
    [...qrels].map(([id, grades]) => [id, new Map([...grades].map(([docno, grade]) => [docno, grade * 0.4]))]),
  );
  const { fits, stages } = await library.fit([{ retrieve: 'BM25(b=[0.3,0.6])' }], topics, halved, {
    index,
    measure: 'nDCG@10',
  });
  const run = await transform(stages, topics, { index });
  for (const each of [halved, qrels])
    expect(fits[0].score).toBeCloseTo((await evaluate(each, run)).measures['nDCG@10'], 12);
});
