// Ids that differ only in Unicode normalisation match, and an exact match comes first.
import { expect, test } from 'vitest';
import { mayHaveOtherSpellings, unifySpellings } from '../../src/base/spellings.ts';
import { judgeRun, judgeRunFile } from '../../src/evaluation/judge.ts';
import { readRun } from '../../src/formats/runs/read.ts';
import { formatRanking, rankScores } from '../../src/formats/runs/write.ts';
import { evaluate } from '../../src/library/evaluation.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const [NFC, NFD, KELVIN] = ['\u00e9', 'e\u0301', '\u212a'];
const quiet = () => {};
const qrelsOf = (topics) =>
  new Map(Object.entries(topics).map(([id, grades]) => [id, new Map(Object.entries(grades))]));

test.each([
  ['a decomposed docno', { 1: { [NFC]: 1 } }, { 1: ['a', NFD] }, { 1: ['2:1'] }],
  ['a composed docno', { 1: { [NFD]: 1 } }, { 1: ['a', NFC] }, { 1: ['2:1'] }],
  ['both in the run', { 1: { [NFC]: 1 } }, { 1: [NFD, NFC] }, { 1: ['2:1'] }],
  ['both in the qrels', { 1: { [NFC]: 1, [NFD]: 2 } }, { 1: [NFD] }, { 1: ['1:2'] }],
  ['the Kelvin sign in the run', { 1: { K: 1 } }, { 1: [KELVIN] }, { 1: ['1:1'] }],
  ['the Kelvin sign in the qrels', { 1: { [KELVIN]: 1 } }, { 1: ['K'] }, { 1: ['1:1'] }],
  ['a ligature, which is another id', { 1: { fi: 1 } }, { 1: ['\ufb01'] }, { 1: [] }],
  ['a decomposed topic', { [NFC]: { a: 1 } }, { [NFD]: ['a'] }, { [NFC]: ['1:1'] }],
  ['both topics in the run', { [NFC]: { a: 1 } }, { [NFD]: ['a'], [NFC]: ['b', 'a'] }, { [NFD]: [], [NFC]: ['2:1'] }],
])('%s is judged alike in a file, in a run that was read, and in memory', async (_, judged, ranked, expected) => {
  const qrels = qrelsOf(judged);
  const rankings = new Map(
    Object.entries(ranked).map(([id, docnos]) => [
      id,
      rankScores(
        docnos,
        docnos.map((_, i) => -i),
      ),
    ]),
  );
  const file = scratch.write(
    'run',
    [...rankings].map(([topic, own]) => formatRanking(own, { topic, tag: 't' })).join(''),
  );
  const runs = [
    await judgeRunFile(file, qrels, quiet),
    judgeRun(await readRun(file, quiet), qrels),
    judgeRun(rankings, qrels),
  ];
  for (const { topics } of runs) {
    const found = Array.from(topics, ([id, { ranks, grades }]) => [id, ranks.map((rank, i) => `${rank}:${grades[i]}`)]);
    expect(Object.fromEntries(found)).toEqual(expected);
  }
});

test("the library's evaluate matches a run in memory, and warns", async () => {
  const result = await evaluate(qrelsOf({ 1: { [NFC]: 1 } }), new Map([['1', [{ docno: NFD, score: 1 }]]]));
  expect(result.measures.AP).toBe(1);
  expect(result.warnings).toEqual([expect.stringContaining('"\\u00e9" and "e\\u0301"')]);
});

test('fusion keeps two spellings apart when one run has both', () => {
  expect([...unifySpellings([[NFD], [NFC]])]).toEqual([[NFC, NFD]]);
  expect(unifySpellings([[NFD], [NFC], [NFC, NFD]]).size).toBe(0);
});

test('the quick test knows every ASCII character that has another spelling', () => {
  const targets = new Set();
  for (let code = 0x80; code < 0x30000; code++) {
    const normal = String.fromCodePoint(code).normalize();
    if (normal.length === 1 && normal < '\x80') targets.add(normal);
  }
  const ascii = Array.from({ length: 0x80 }, (_, code) => String.fromCharCode(code));
  expect(new Set(ascii.filter(mayHaveOtherSpellings))).toEqual(targets);
});
