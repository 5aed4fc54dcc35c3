import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readLetor } from '../../../src/formats/letor/read.ts';
import { topicDataset } from '../../../src/learning/features/rerank-task.ts';
import { scoreDataset } from '../../../src/learning/foreign/apply.ts';
import { applyModel } from '../../../src/learning/foreign/apply-file.ts';
import { parseAnyModel, readAnyModel } from '../../../src/learning/foreign/read.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeShared, shared } from '../../support/shared.ts';

const scratch = scratchFolder();
const quiet = () => {};
const sample = (name) => readAnyModel(shared(`data/models/${name}`), quiet);
const numbered = (count) => Array.from({ length: count }, (_, f) => `${f + 1}`);
const scoreOne = (loaded, row) =>
  scoreDataset(loaded, topicDataset('1', numbered(row.length), ['d'], Float64Array.from(row)), {}, quiet)[0];

/** As RankLib reports it: ties keep the file's order, and a topic with nothing relevant scores 0. */
function ndcg10({ topics, starts, labels }, scores) {
  const dcg = (rows) => rows.slice(0, 10).reduce((sum, row, i) => sum + (2 ** labels[row] - 1) / Math.log2(i + 2), 0);
  const each = topics.map((_, t) => {
    const by = (key) =>
      Array.from({ length: starts[t + 1] - starts[t] }, (_, i) => starts[t] + i).sort((a, b) => key[b] - key[a]);
    return dcg(by(scores)) / dcg(by(labels)) || 0;
  });
  return each.reduce((a, b) => a + b) / each.length;
}

describeShared("other tools' model files", () => {
  test.each([
    ['lambdamart', '0.5477'],
    ['mart', '0.5508'],
    ['ranknet', '0.5289'],
  ])("RankLib's %s gives its known score on MQ2008", async (name, known) => {
    const dataset = await readLetor(shared('data/ltr/mq2008/S4.txt'), quiet);
    const scores = scoreDataset(await sample(`ranklib-mq2008/ranklib_${name}_model`), dataset, {}, quiet);
    expect(ndcg10(dataset, scores).toFixed(4)).toBe(known);
  });

  test('linear models, ListNet, Jforests and an early LightGBM follow their files', async () => {
    expect(scoreOne(await sample('ranklib-other/coord_ascent.txt'), [2, 6, 100])).toBe(4);
    expect(scoreOne(await sample('ranklib-other/linRegression.txt'), [1, 2])).toBeCloseTo(0.882213, 6);
    const first = [1, ...Array(45).fill(0)];
    expect(scoreOne(await sample('ranklib-mq2008/listnet_model.txt'), first)).toBeCloseTo(0.516359, 6);
    expect(scoreOne(await sample('jforests/Jforests.model.xml'), Array(136).fill(0))).toBeCloseTo(-1.359969, 6);
    const { model } = await sample('lightgbm/LightGBM.model.txt');
    expect([model.features.length, model.trees[0].feature]).toEqual([136, [55, 134]]);
    expect((await sample('ranklib-other/randomForest.txt')).model.trees).toHaveLength(300);
  });

  test.each([
    'jforests/Jforests.model.xml',
    'ranklib-mq2008/ranklib_mart_model',
    'ranklib-mq2008/ranklib_ranknet_model',
    'ranklib-other/randomForest.txt',
  ])('half of %s is refused', (name) => {
    const text = readFileSync(shared(`data/models/${name}`), 'utf8');
    expect(() => parseAnyModel(text.slice(0, text.length / 2), 'm', quiet)).toThrow('m: the model is damaged');
  });
});

test("a forest is the mean of its bags, and RankLib's splits compare 32-bit floats", () => {
  const bag = (low) =>
    `<ensemble><tree id="1" weight="0.5"><split><feature>2</feature><threshold>0.1</threshold><split pos="left"><output>${low}</output></split><split pos="right"><output>8</output></split></split></tree></ensemble>\r\n`;
  const loaded = parseAnyModel(`## Random Forests\r\n## No. of bags = 2\r\n${bag(1)}${bag(3)}`, 'm', quiet);
  expect([0.100000002, 0.1000001].map((value) => scoreOne(loaded, [0, value]))).toEqual([1, 4]);
  expect(() => scoreOne(loaded, [0])).toThrow('found 1 feature');
});

test.each([
  ['## RankBoost\n1:0.5:0.2', 'not "RankBoost"'],
  ['## Coordinate Ascent\n1:NaN', 'expected a finite number'],
  ['tree\nnum_class=3\n', 'several classes'],
  ['tree\nnum_class=1\nmax_feature_idx=0\nTree=0\nleaf_value=1 2\ndecision_type=1', 'categorical'],
  ['1 qid:1 1:0.5', 'not a model that whippet reads'],
])('%j is refused', (text, cause) => {
  expect(() => parseAnyModel(text, 'm', quiet)).toThrow(cause);
});

test('a run breaks ties by the bytes of docnos, and cannot hold a document twice', async () => {
  const model = scratch.write('weights.txt', '# weights\n1:1\n');
  const apply = (rows) => applyModel(model, scratch.write('rows', rows), { output: scratch.path('run') }, quiet);
  await apply(['1e-30 #z', '1 #\uff5e', '1 #\u{1f600}', '1 #a', '1 #ab'].map((row) => `0 qid:q 1:${row}\n`).join(''));
  const lines = ['\u{1f600} 1 1', '\uff5e 2 1', 'ab 3 1', 'a 4 1', 'z 5 1e-30'].map((line) => `q Q0 ${line} linear\n`);
  expect(readFileSync(scratch.path('run'), 'utf8')).toBe(lines.join(''));
  await expect(apply('0 qid:q 1:1 #a\n0 qid:q 1:2 #a\n')).rejects.toThrow('has two rows');
});
