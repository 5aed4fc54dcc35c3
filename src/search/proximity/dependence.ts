// The parameters and the sum over pairs that Terrier's two dependence scores share.
import { linearScale, logScale, type ParameterSet, type Setting } from '../../notation/parameters.ts';
import type { Counting, PairCounts } from './declaration.ts';

export const dependenceParameters = {
  dependence: {
    default: 'sequential',
    choices: ['sequential', 'full'],
    about: 'neighbouring query terms in their order, or all pairs in any order',
  },
  window: { default: 2, min: 2, integer: true, search: linearScale(2, 12), about: 'the size of a window, in terms' },
  // Terrier's w_o (sequential) or w_u (full). Its MRF score multiplies either by w_o once more.
  weight: { default: 1, search: logScale(0.05, 5), about: "the weight of the pairs' score" },
  // Terrier's w_t.
  base: { default: 1, about: 'the weight of the earlier score' },
  // Terrier's qtw.fnid, from 1 to 4.
  pairWeight: {
    default: 'mean',
    choices: ['mean', 'product', 'min', 'max'],
    about: "how a pair's weight comes from its terms' weights",
  },
  rescore: {
    default: 'positive',
    choices: ['positive', 'all'],
    about: 'which documents gain: as in Terrier only those that score above 0, or all',
  },
  as: {
    default: 'whippet',
    choices: ['whippet', 'terrier4', 'terrier5'],
    about: 'terrier4 also pairs groups of synonyms, and terrier5 also counts as Terrier 5 does',
  },
} as const satisfies ParameterSet;

type DependenceSetting = Setting<typeof dependenceParameters>;

const PAIR_WEIGHTS = {
  mean: (a: number, b: number) => (a + b) / 2,
  product: (a: number, b: number) => a * b,
  min: Math.min,
  max: Math.max,
};

export function dependenceCountings({ dependence, window, as }: DependenceSetting): Counting[] {
  const shared = { window, collection: false, ...(as !== 'whippet' && { ofWords: true }) };
  if (dependence === 'full') return [{ pairs: 'all', counter: 'slidingWindows', ...shared }];
  return [{ pairs: 'neighbours', counter: as === 'terrier5' ? 'orderedWindows5' : 'orderedWindows', ...shared }];
}

export function dependenceBlend({ base, rescore }: DependenceSetting) {
  return { base, positiveOnly: rescore === 'positive' };
}

/** Sums `score` over the pairs of which a candidate holds both terms. */
export function sumPairs(
  setting: DependenceSetting,
  { lengths, countings: [pairs] }: PairCounts,
  score: (frequency: number, length: number) => number,
): Float64Array {
  const gains = new Float64Array(lengths.length);
  for (const { weights, frequencies } of pairs) {
    const weight = setting.weight * PAIR_WEIGHTS[setting.pairWeight](...weights);
    for (let i = 0; i < gains.length; i++)
      if (frequencies[i] >= 0) gains[i] += weight * score(frequencies[i], lengths[i]);
  }
  return gains;
}
