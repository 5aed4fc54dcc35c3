// The resampling loops must give the figures of plain loops, to the last bit.
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { bootstrapIntervals } from '../../src/evaluation/significance/bootstrap.ts';
import { randomisation } from '../../src/evaluation/significance/randomisation.ts';

const TRIALS = 201;
const sum = (values) => values.reduce((total, value) => total + value, 0);

function listOf(length, levels) {
  const random = new Random(length, levels);
  return Array.from({ length }, () => (random.below(levels) - levels / 2.1) / 7);
}

function plainInterval(values, seed) {
  const sorted = [...values].sort((a, b) => a - b);
  const random = new Random(seed, 4);
  const mean = () => sum(sorted.map(() => sorted[random.below(sorted.length)])) / sorted.length;
  const means = Float64Array.from({ length: TRIALS }, mean).sort();
  return [means[50], means[150]];
}

function plainP(values, seed) {
  const sizes = values.map(Math.abs).sort((a, b) => a - b);
  const random = new Random(seed, 3);
  let extreme = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const words = Array.from({ length: Math.ceil(sizes.length / 32) }, () => random.bits());
    const total = sum(sizes.map((size, i) => ((words[i >> 5] >>> (i & 31)) & 1 ? size : -size)));
    if (Math.abs(total) >= Math.abs(sum(values)) - 1e-12 * sum(sizes)) extreme++;
  }
  return (extreme + 1) / (TRIALS + 1);
}

test.each([1, 2, 33, 500])('bootstrap intervals of %i values', (length) => {
  const lists = [1, 2, 3, 10, 1e6, 5].map((levels) => listOf(length, levels));
  expect(bootstrapIntervals(lists, { seed: 9, trials: TRIALS }, 0.5)).toEqual(
    lists.map((list) => plainInterval(list, 9)),
  );
});

test.each([8, 32, 33, 100])('the randomisation test of %i values', (length) => {
  const values = listOf(length, 10);
  expect(randomisation.p(values, { seed: 9, trials: TRIALS })).toBe(plainP(values, 9));
});
