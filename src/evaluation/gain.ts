// Gains and discounts for the graded measures, such as nDCG.
import { binaryLog } from '../base/math/logarithms.ts';
import { pow } from '../base/math/powers.ts';
import type { GradeCounts, JudgedRanking } from './measure.ts';

export type Gain = (grade: number) => number;

export const dcg = {
  default: 'log2',
  choices: ['log2', 'exp-log2'],
  about: 'the gain of a grade: itself, or 2^grade - 1',
} as const;

const DISCOUNTS = Float64Array.from({ length: 1024 }, (_, rank) => binaryLog(rank + 1));

/** log2(rank + 1). */
export function discount(rank: number): number {
  return rank < DISCOUNTS.length ? DISCOUNTS[rank] : binaryLog(rank + 1);
}

/**
 * Returns the gain function. A grade's gain is the one in `given`, or else the grade itself, or 0 if it is negative.
 */
export function gainOf(given: ReadonlyMap<number, number>, form: (typeof dcg.choices)[number] = 'log2'): Gain {
  const plain: Gain =
    given.size === 0 ? (grade) => Math.max(0, grade) : (grade) => given.get(grade) ?? Math.max(0, grade);
  return form === 'log2' ? plain : (grade) => pow(2, plain(grade)) - 1;
}

/** The positive gains of the best possible ranking, down to rank `k`. */
export function idealGains(topic: GradeCounts, gain: Gain, k = Infinity): number[] {
  const ideal: number[] = [];
  for (const { grade, count } of topic.toSorted((a, b) => gain(b.grade) - gain(a.grade))) {
    const own = gain(grade);
    for (let i = 0; own > 0 && i < count && ideal.length < k; i++) ideal.push(own);
  }
  return ideal;
}

/** DCG at each rank from 0, for gains in rank order. */
export function cumulativeDiscounted(gains: readonly number[]): number[] {
  const sums = [0];
  for (let rank = 1; rank <= gains.length; rank++) sums.push(sums[rank - 1] + gains[rank - 1] / discount(rank));
  return sums;
}

export function discountedGain({ ranks, grades, count }: JudgedRanking, gain: Gain, k = Infinity): number {
  let sum = 0;
  for (let i = 0; i < count && ranks[i] <= k; i++) sum += gain(grades[i]) / discount(ranks[i]);
  return sum;
}
