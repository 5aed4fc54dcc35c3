import { expect, test } from 'vitest';
import { readFoldFile } from '../../src/tuning/fold-file.ts';
import { makeFolds } from '../../src/tuning/folds.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const ids = Array.from({ length: 11 }, (_, i) => String(i + 1));
const named = (topics, plan, seed = 1) =>
  makeFolds(topics, plan, seed).map(({ train, test }) =>
    [train, test].map((part) => part.map((i) => topics[i]).join()),
  );

test('random folds share the topics out evenly, by the seed and not by their order', () => {
  const plan = { kind: 'random', count: 3 };
  const folds = makeFolds(ids, plan, 1);
  expect(folds.map(({ test }) => test.length)).toEqual([4, 4, 3]);
  expect(new Set(folds.flatMap(({ test }) => test)).size).toBe(11);
  for (const { train, test } of folds) expect([...train, ...test].sort((a, b) => a - b)).toEqual([...ids.keys()]);
  expect(named(ids.toReversed(), plan)).toEqual(named(ids, plan));
  expect(named(ids, plan, 2)).not.toEqual(named(ids, plan));
});

test('leave-one-out, a split, and too many folds', () => {
  expect(named(ids, { kind: 'leave-one-out' }).map(([, test]) => test)).toEqual(ids);
  expect(makeFolds(ids, { kind: 'split', trainShare: 0.7 }, 1).map(({ train }) => train.length)).toEqual([8]);
  expect(() => makeFolds(ids, { kind: 'random', count: 12 }, 1)).toThrow('only 11 topics are judged');
});

const four = ids.slice(0, 4);
const read = async (content) =>
  named(four, { kind: 'assigned', folds: await readFoldFile(scratch.write('folds', content), four, () => {}) });

test.each([
  '1 a\n2 b\n3 a\n4 b',
  '1, a\n2, b\n\n3, a\n4, b\n',
  '\ufeffMy folds\r\nFold;Topic ID\r\n"a";1\r\nb;2\r\na;3\r\nb;4\r\n',
  'thema\tteil\n1\ta\n2\tb\n3\ta\n4\tb\n',
  Buffer.from('\ufeff1\ta\n2\tb\n3\ta\n4\tb\n', 'utf16le'),
  '[[1,3],["2","4"]]',
  '{"a":[1,3],"b":[2,4]}',
  '{"1":0,"2":1,"3":0,"4":1}',
])('reads %j', async (content) => {
  expect(await read(content)).toEqual([
    ['2,4', '1,3'],
    ['1,3', '2,4'],
  ]);
});

test('train and test make one split', async () => {
  const nested = scratch.write('nested', '{"0":{"train":[1,2],"dev":[3],"test":[4]}}');
  expect((await readFoldFile(nested, four, expect.fail)).get('3')).toBe('dev');
  expect(await read('1 train\n2 train\n3 test\n4 train')).toEqual([['1,2,4', '3']]);
});

test.each([
  ['1 a\n2 b\n1 b', ':3: topic 1 is in fold a and in fold b'],
  ['1 a\n2 b\n3', ':3: expected a topic and its fold'],
  ['01 a\n02 a', 'no judged topic has a fold'],
  ['1 a\n2 a', 'fewer than 2 folds'],
  ['[[1,3],[2', 'not valid JSON'],
])('refuses %j', (content, cause) => expect(read(content)).rejects.toThrow(cause));
