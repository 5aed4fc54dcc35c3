// Learners that start from the first stage, the Auto learner, and reports that compare with the first stage.
import { expect, it } from 'vitest';
import { scoreRanking } from '../../src/evaluation/judge.ts';
import { resolveMeasure } from '../../src/evaluation/resolve.ts';
import { rankScores } from '../../src/formats/runs/write.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { importances } from '../../src/learning/importance.ts';
import { Judge } from '../../src/learning/judge.ts';
import { predict, scoreRows } from '../../src/learning/model/predict.ts';
import { withQrels } from '../../src/learning/qrels-labels.ts';
import { choose } from '../../src/pipeline/auto-choice.ts';
import { Selection } from '../../src/pipeline/selection.ts';
import { trainRanker } from '../../src/pipeline/train-ranker.ts';
import { trainingReport } from '../../src/report/text/training.ts';
import { toyDataset } from '../support/letor.ts';
import { train } from '../support/train.ts';

const quiet = () => {};
const named = (dataset) => ({ ...dataset, features: ['Sample(BM25)', 'PL2', 'Length'] });
const withColumn = (dataset, f, value) => ({
  ...dataset,
  values: dataset.values.map((own, at) => (at % 3 === f ? value(dataset.labels[Math.floor(at / 3)], own) : own)),
});
const [dataset, unseen] = [named(toyDataset(20)), named(toyDataset(10, 2))];

async function report(learner, data, options = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const all = { measure: 'nDCG@10', seed: 1, runner: inlineRunner, ablate: false, final: true, warn, ...options };
  return { ...(await trainRanker(new Selection([learner], all), data, all)), warnings };
}

it.each(['LambdaMART', 'MART', 'RandomForest'])(
  '%s starts from a named first stage, unless start=none',
  async (name) => {
    const started = await train(`${name}(trees=5)`, dataset);
    expect(started.linear.weights.map(Math.sign)).toEqual([1, 0, 0]);
    expect(started.adapted.leaves).toBeLessThan(5);
    expect(importances(started)[0].feature).toBe('Sample(BM25)');
    expect(importances(started).reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 12);
    const { trees, base } = await train(`${name}(trees=5)`, toyDataset(20));
    const released = await train(`${name}(trees=5,start=none)`, dataset);
    expect([released.trees, released.base, released.linear, released.adapted]).toEqual([
      trees,
      base,
      undefined,
      undefined,
    ]);
  },
);

it('keeps a size that is given, even if it is the declared default', async () => {
  const model = await train('MART(trees=1,leaves=31,minRows=5)', dataset);
  expect([model.learner, Object.keys(model.adapted)]).toEqual(['MART(trees=1,leaves=31,minRows=5)', ['l2']]);
  expect(model.trees[0].leaves.length).toBeGreaterThan(5);
});

it('validates the scores that the saved model gives, whatever the scale of the first stage', async () => {
  const rescaled = [dataset, unseen].map((each) => withColumn(each, 0, (_, own) => 1024 * own - 4096));
  const scores = [];
  const model = await train('LambdaMART(trees=8)', ...rescaled, { report: (step) => scores.push(step.validation) });
  const judge = new Judge(unseen, resolveMeasure('nDCG@10'));
  expect(judge.score(scoreRows(model, rescaled[1].values))).toBe(Math.max(...scores));
  expect(judge.score(scoreRows(await train('LambdaMART(trees=8)', dataset, unseen), unseen.values))).toBe(
    Math.max(...scores),
  );
});

it('has Auto learn from real evidence, and average its two models', async () => {
  const informed = withColumn(dataset, 1, (label, own) => own / 400 - label);
  const { summary, model, warnings } = await report('Auto', { dataset: informed });
  expect([summary.choice.topics, summary.choice.candidates.length, warnings]).toEqual([20, 7, []]);
  expect(summary.choice.score).toBeGreaterThan(summary.choice.firstStage);
  expect(await train(model.learner, informed)).toEqual(model);
  expect(trainingReport(summary)).toMatch(/Auto\(model=\w+,normalise=\w+\) +[\d.]+ +chosen/);
  const models = [];
  for (const kind of ['linear', 'trees', 'average']) models.push(await train(`Auto(${kind},zscore)`, informed));
  const [linear, trees, average] = models.map((each) => [...predict(each, unseen, quiet)]);
  expect(average).toEqual(linear.map((score, row) => expect.closeTo((score + trees[row]) / 2, 10)));
  expect(importances(models[0]).find(({ feature }) => feature === 'PL2').signed).toBeLessThan(-0.5);
});

it('has Auto leave the first stage alone if it cannot be beaten, or if there are too few topics to tell', async () => {
  const perfect = withColumn(dataset, 0, (label) => label);
  for (const [own, said] of [
    [perfect, 'left the first stage as it is'],
    [named(toyDataset(3)), 'it needs 5 training topics'],
  ]) {
    const { model, warnings } = await report('Auto', { dataset: own });
    expect([model.learner, model.weights]).toEqual(['Auto(model=firstStage)', [1, 0, 0]]);
    expect(warnings).toEqual([expect.stringContaining(said)]);
  }
});

it("makes Auto's choice for a fold without that fold's labels", async () => {
  const folds = { kind: 'split', trainShare: 0.6 };
  const foldOf = async (own) => (await report('Auto', { dataset: own }, { folds, final: false })).summary.folds[0];
  const fold = await foldOf(dataset);
  const isHeld = (row) => fold.topics.includes(dataset.topics[Math.floor(row / 12)]);
  const other = await foldOf({
    ...dataset,
    labels: dataset.labels.map((label, row) => (isHeld(row) ? 2 - label : label)),
  });
  expect([other.choice, other.choice.topics, other.test < fold.test]).toEqual([fold.choice, 12, true]);
});

it('prefers the first candidate unless another is clearly better', () => {
  const scored = (...values) => ({ values, score: values.reduce((a, b) => a + b) / values.length });
  const [preferred, lucky, better] = [scored(0.5, 0.5, 0.5), scored(1, 0.3, 0.3), scored(0.6, 0.6, 0.55)];
  const up = { higherIsBetter: true };
  expect(choose([preferred, lucky], undefined, up)).toBe(preferred);
  expect(choose([preferred, lucky, better], undefined, up)).toBe(better);
  expect(choose([preferred], lucky, up)).toBe(lucky);
  expect(choose([better, preferred], lucky, { higherIsBetter: false })).toBe(preferred);
});

it('shows the first stage on the same topics, and warns of a learner below it', async () => {
  const misleading = withColumn(dataset, 1, (label) => label);
  const validation = withColumn(unseen, 1, (label) => -label);
  const { summary, warnings } = await report('ListNet', { dataset: misleading, validation });
  const first = unseen.labels.map((_, row) => unseen.values[3 * row]);
  expect(summary.firstStage.validation).toBe(new Judge(unseen, resolveMeasure('nDCG@10')).score(first));
  expect(warnings).toEqual([expect.stringContaining("worse than the first stage's on the validation topics")]);
  expect(trainingReport(summary)).toMatch(/\(first stage 0\.\d+, -0\.\d+\)[\s\S]*candidates only/);
});

it.each(['nDCG@10', 'AP', 'bpref'])('scores %s by qrels as eval does, in tasks too', async (name) => {
  const judged = (t) => dataset.docnos.slice(12 * t + 2, 12 * t + 12).map((docno, i) => [docno, (i * t) % 3]);
  const qrels = new Map(dataset.topics.slice(1).map((topic, t) => [topic, new Map([...judged(t + 1), ['absent', 2]])]));
  const labelled = withQrels(dataset, qrels, quiet);
  const folds = { kind: 'random', count: 3 };
  const { summary, model } = await report('ListNet', { dataset: labelled }, { measure: name, folds });
  const scores = scoreRows(model, dataset.values);
  const values = summary.folds[2].topics.map((topic) => {
    const at = 12 * dataset.topics.indexOf(topic);
    const { docnos } = rankScores(dataset.docnos.slice(at, at + 12), scores.subarray(at));
    return scoreRanking(resolveMeasure(name), docnos, qrels.get(topic));
  });
  expect([summary.topics, summary.ideal]).toEqual([19, 'qrels']);
  expect(summary.validation).toBeCloseTo(values.reduce((a, b) => a + b) / values.length, 12);
});
