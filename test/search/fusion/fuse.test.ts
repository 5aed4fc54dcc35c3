import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rankScores } from '../../../src/formats/runs/write.ts';
import { parseCall } from '../../../src/notation/call.ts';
import { readSpace } from '../../../src/notation/space.ts';
import { fuseTopic } from '../../../src/search/fusion/fuse.ts';
import { fusionsFor, resolveFusion } from '../../../src/search/fusion/list.ts';
import { fuseRuns } from '../../../src/search/fusion/runs.ts';

const ranking = (scores) => rankScores(Object.keys(scores), Object.values(scores));
const [first, second] = [ranking({ a: 4, b: 2, c: 0 }), ranking({ c: 8, a: 4 })];
const fuse = (method, rankings = [first, second]) => fuseTopic(resolveFusion(method, rankings.length), rankings);
const spread = Math.sqrt(1.5);

test.each([
  ['RRF(k=0)', { a: 1.5, c: 4 / 3, b: 0.5 }],
  ['RRF(0,w.2=2)', { c: 7 / 3, a: 2, b: 0.5 }],
  ['CombSUM', { c: 1, a: 1, b: 0.5 }],
  ['CombSUM(zscore)', { a: spread - 1, b: 0, c: 1 - spread }],
  ['CombSUM(sum)', { c: 1, a: 2 / 3, b: 1 / 3 }],
  ['CombSUM(max)', { a: 1.5, c: 1, b: 0.5 }],
  ['CombSUM(rank)', { a: 1.5, c: 4 / 3, b: 2 / 3 }],
  ['CombMNZ(none)', { c: 16, a: 16, b: 2 }],
  ['wsum(0.75,0.25)', { a: 0.75, b: 0.375, c: 0.25 }],
  ['WeightedSum(w.1=0)', { c: 1, a: 0 }],
])('%s', (method, expected) => {
  const { docnos, scores } = fuse(method);
  expect(docnos).toEqual(Object.keys(expected));
  expect([...scores]).toEqual(Object.values(expected).map((score) => expect.closeTo(score, 12)));
});

test.each(['minmax', 'zscore', 'sum'])('%s gives equal scores 0', (norm) => {
  const flat = [ranking({ a: 0.1, b: 0.1, c: 0.1 }), ranking({ a: -3 }), ranking({})];
  expect([...fuse(`CombSUM(${norm})`, flat).scores]).toEqual([0, 0, 0]);
});

test('the order of the runs changes no bit', () => {
  const score = fc.integer({ min: 1, max: 999 }).map((n) => n / 7);
  const runs = fc.array(fc.dictionary(fc.constantFrom(...'abcdef'), score).map(ranking), {
    minLength: 3,
    maxLength: 5,
  });
  const methods = fc.constantFrom('RRF', 'CombSUM(zscore)', 'CombMNZ(sum)');
  fc.assert(
    fc.property(methods, runs, (method, all) => void expect(fuse(method, all.toReversed())).toEqual(fuse(method, all))),
  );
});

test('k and the weights can be searched', () => {
  const { axes } = readSpace(fusionsFor(2)[0], parseCall('RRF'));
  expect(axes.map(({ key }) => key)).toEqual(['k', 'w.1', 'w.2']);
});

test.each([
  ['WeightedSum(0.5)', '1 weight for 2 runs'],
  ['RRF(w.3=1)', 'no parameter "w.3"'],
  ['CombSUM(norm=zmuv)', 'minmax, zscore'],
  ['CombMZN', 'Did you mean "CombMNZ"'],
])('%s is refused', (method, message) => expect(() => fuse(method)).toThrow(message));

test('runs that do not fit together are reported', () => {
  const warnings = [];
  const merge = (method, ...runs) => [
    ...fuseRuns(
      resolveFusion(method, 2),
      runs.map((run) => new Map(Object.entries(run))),
      1,
      (text) => warnings.push(text),
    ),
  ];
  const merged = merge('RRF', { 1: first }, { 1: ranking({ A: 1 }), 2: second });
  expect(merged.map(([topic, { docnos }]) => [topic, ...docnos])).toEqual([
    ['1', 'a'],
    ['2', 'c'],
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/^run 1: no results for 1 topic: 2/),
    expect.stringMatching(/docnos/),
  ]);
  expect(() => merge('RRF', { 7: first }, { '007': first })).toThrow('It has 7; the others have 007');
  expect(() => merge('CombSUM(max)', { 1: first }, { 1: ranking({ a: -2 }) })).toThrow(/^topic 1: norm=max/);
  expect(() => merge('WeightedSum(0,0)', { 1: first }, { 1: first })).toThrow('every run a weight of 0');
});
