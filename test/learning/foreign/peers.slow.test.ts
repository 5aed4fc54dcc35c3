import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { readLetor } from '../../../src/formats/letor/read.ts';
import { topicDataset } from '../../../src/learning/features/rerank-task.ts';
import { absentOf, scoreDataset } from '../../../src/learning/foreign/apply.ts';
import { lightGbmText } from '../../../src/learning/foreign/lightgbm-export.ts';
import { readAnyModel } from '../../../src/learning/foreign/read.ts';
import { toyDataset } from '../../support/letor.ts';
import { describePython, python } from '../../support/python.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { train } from '../../support/train.ts';

const scratch = scratchFolder();
const quiet = () => {};
const load = (name) => readAnyModel(scratch.path(name), quiet);
const gap = (ours, theirs) => Math.max(...theirs.map((score, row) => Math.abs(score - ours[row])));

describePython('real LightGBM and XGBoost', () => {
  let peers;
  let probes;
  beforeAll(() => {
    const script = fileURLToPath(new URL('train-peers.py', import.meta.url));
    peers = JSON.parse(python(['-W', 'ignore', script], { cwd: scratch.root }));
    const values = Float64Array.from(peers.values, (value) => value ?? Number.NaN);
    probes = topicDataset('1', [...'12345'], Array(values.length / 5).fill('d'), values);
  });

  test.each([
    ['lambdarank.txt', 0],
    ['zero.txt', 0],
    ['forest.txt', 1e-12],
    ['stump.txt', 0],
    ['ndcg.json', 0],
    ['default.model', 0],
    ['dart.ubj', 1e-6],
    ['logistic.json', 1e-6],
    ['dart.json', 1e-6],
  ])('predict as we do for %s', async (name, tolerance) => {
    expect(gap(scoreDataset(await load(name), probes, {}, quiet), peers.scores[name])).toBeLessThanOrEqual(tolerance);
  });

  test('predict as we do for a linear booster', async () => {
    const dense = { ...probes, values: probes.values.map((value) => value || 0) };
    expect(gap(scoreDataset(await load('linear.json'), dense, {}, quiet), peers.scores['linear.json'])).toBeLessThan(
      1e-5,
    );
  });

  test.each(['file.txt', 'file.json'])('read a sparse file that counts from 1 as we do, for %s', async (name) => {
    const [loaded, warnings] = [await load(name), []];
    const dataset = await readLetor(scratch.path('sparse.txt'), quiet, { absent: absentOf(loaded, {}) });
    expect(
      gap(
        scoreDataset(loaded, dataset, {}, (said) => warnings.push(said)),
        peers.fromFile[name],
      ),
    ).toBe(0);
    expect(warnings.join()).toContain('column n is taken to be feature n');
  });

  test('a UBJSON model that is cut short is refused', async () => {
    scratch.write('cut.ubj', readFileSync(scratch.path('default.model')).subarray(0, 2000));
    await expect(load('cut.ubj')).rejects.toThrow('damaged or cut short');
  });

  test('LightGBM gives SHAP values for exported trees, around the mean score of the training rows', async () => {
    const rows = probes.values.slice(0, 2000).map((value) => value || 0);
    const lines = Array.from({ length: 400 }, (_, r) => {
      const row = [...rows.subarray(5 * r, 5 * r + 5)];
      return `${Number(row[0] > 0) + Number(row[1] > 0.5)} qid:${r >> 4} ${row.map((v, f) => `${f + 1}:${v}`).join(' ')}`;
    });
    const dataset = await readLetor(scratch.write('own.letor', lines.join('\n')), quiet);
    const model = await train('MART(trees=6,leaves=5)', dataset);
    scratch.write('own.txt', lightGbmText({ model }, quiet));
    scratch.write('again.txt', lightGbmText(await load('lambdarank.txt'), quiet));
    const script = `import json, lightgbm, numpy
rows = numpy.nan_to_num(numpy.load("probes.npy")[:400])
print(json.dumps([lightgbm.Booster(model_file=file).predict(rows, pred_contrib=True).tolist() for file in ["own.txt", "again.txt", "lambdarank.txt"]]))`;
    const [own, again, original] = JSON.parse(python(['-c', script], { cwd: scratch.root }));
    const sum = (values) => values.reduce((total, value) => total + value, 0);
    const scores = scoreDataset({ tool: 'whippet', model }, dataset, {}, quiet);
    expect(gap(scores, own.map(sum))).toBeLessThan(1e-12);
    expect(own[0][5]).toBeCloseTo(sum(scores) / 400, 12);
    expect(again).toEqual(original);
  });

  test('LightGBM predicts as we do for exported models with a linear part', async () => {
    const dataset = { ...toyDataset(10), features: ['Sample(BM25)', 'PL2', 'Length'] };
    const models = [];
    for (const learner of ['LambdaMART(trees=9)', 'RandomForest(trees=9)', 'Auto(average,none)', 'ListNet'])
      models.push(await train(learner, dataset));
    const files = models.map((model, i) => scratch.write(`linear-${i}.txt`, lightGbmText({ model }, quiet)));
    const script = `import json, sys, lightgbm, numpy
rows = numpy.array(json.loads(sys.argv[1])).reshape(-1, 3)
print(json.dumps([lightgbm.Booster(model_file=file).predict(rows).tolist() for file in sys.argv[2:]]))`;
    const theirs = JSON.parse(python(['-c', script, JSON.stringify([...dataset.values]), ...files]));
    for (const [i, model] of models.entries())
      expect(gap(scoreDataset({ tool: 'whippet', model }, dataset, {}, quiet), theirs[i])).toBeLessThan(1e-12);
  });

  test('LightGBM predicts as we do for exported trees', async () => {
    const [boosted, zero, stump, strict] = await Promise.all(
      ['lambdarank.txt', 'zero.txt', 'stump.txt', 'ndcg.json'].map(load),
    );
    const features = ['Sample(InL2)', 'BM25(k1=2,b=0.4)', 'WMODEL:PL2', 'Prior("é b")', 'DPH'];
    const models = [
      { ...boosted.model, features, base: 0.25 },
      zero.model,
      stump.model,
      { ...strict.model, sum: 'float64' },
      { ...strict.model, sum: 'float64', comparison: '<=' },
      { ...strict.model, sum: 'float64', precision: 'float64' },
    ];
    const files = models.map((model, i) => scratch.write(`exported-${i}.txt`, lightGbmText({ model }, quiet)));
    const script = `import json, sys, lightgbm, numpy
print(json.dumps([lightgbm.Booster(model_file=file).predict(numpy.load("probes.npy")).tolist() for file in sys.argv[1:]]))`;
    const theirs = JSON.parse(python(['-c', script, ...files], { cwd: scratch.root }));
    const gaps = models.map((model, i) => gap(scoreDataset({ tool: 'whippet', model }, probes, {}, quiet), theirs[i]));
    expect(gaps).toEqual(models.map(() => 0));
  });
});
