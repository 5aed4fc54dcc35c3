// Packed rankings against plain strings and numbers.
import { expect, test } from 'vitest';
import { packRanking, unpackRanking } from '../../../src/formats/runs/packed.ts';
import { searchLines } from '../../../src/formats/runs/search-lines.ts';
import { roundScore, writtenScore } from '../../../src/search/ranking.ts';

test('a ranking unpacks as it was packed, to any depth', () => {
  const docnos = ['1', '10', 'Cafe\u0301', '\ufeffmark', '🦦'];
  const scores = Float64Array.of(5, 4, 3, 2, 1);
  for (const depth of [0, 1, 4, 5, 6]) {
    const expected = { docnos: docnos.slice(0, depth), scores: scores.slice(0, depth) };
    expect(unpackRanking(packRanking({ docnos, scores }), depth)).toEqual(expected);
    expect(unpackRanking(packRanking(expected))).toEqual(expected);
  }
});

test.each(['two\nlines', 'half \ud83e'])('the docno %j, which packing would change, is not packed', (docno) => {
  expect(packRanking({ docnos: [docno], scores: Float64Array.of(1) })).toBeUndefined();
});

test("a search's scores are rounded and written as toFixed does it", () => {
  const sizes = [0, 2 ** -32, 2 ** -11, 3 * 2 ** -11, 1 - 2 ** -32, 1e5 - 2 ** -32, 1e5, 2 ** 29 - 1];
  for (let size = 1e-9; size < 2 ** 29; size *= 1.01) sizes.push(size);
  const scores = sizes.flatMap((size) => [size, -size]).map(roundScore);
  const written = Float64Array.from(scores, writtenScore);
  expect([...written]).toEqual(scores.map((score) => Number(score.toFixed(10))));
  const docnos = scores.map((_, i) => `é${i}`);
  expect(searchLines(packRanking({ docnos, scores: written }), { topic: 'ü', tag: 't' }).toString()).toBe(
    scores.map((score, i) => `ü Q0 é${i} ${i + 1} ${score.toFixed(10)} t\n`).join(''),
  );
});
