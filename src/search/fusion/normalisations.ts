// The ways to put different runs' scores on a common scale before they are added.

import { InputError } from '../../base/errors.ts';
import { square } from '../../base/math/powers.ts';
import { sumOf } from '../../base/math/sum.ts';

/** Rescales one run's scores for one topic. They come highest first, and there is at least one. */
type Normalise = (scores: Float64Array) => Float64Array;

/** Min-max, sum and z-score follow Montague and Aslam (2001), and rank follows Lee (1997). */
export const normalisations = {
  minmax: unlessFlat((scores, highest, lowest) => scores.map((score) => (score - lowest) / (highest - lowest))),
  zscore: unlessFlat((scores) => {
    const mean = sumOf(scores) / scores.length;
    const deviation = Math.sqrt(sumOf(scores.map((score) => square(score - mean))) / scores.length);
    return scores.map((score) => (score - mean) / deviation);
  }),
  sum: unlessFlat((scores, _, lowest) => {
    const shifted = scores.map((score) => score - lowest);
    const sum = sumOf(shifted);
    return shifted.map((score) => score / sum);
  }),
  max(scores) {
    const [highest] = scores;
    if (highest > 0) return scores.map((score) => score / highest);
    throw new InputError(
      `norm=max divides by a run's best score, which must be above 0 and is ${highest}. Use minmax.`,
    );
  },
  rank: (scores) => scores.map((_, i) => 1 - i / scores.length),
  none: (scores) => scores,
} satisfies Record<string, Normalise>;

export type ScoreNormalisation = keyof typeof normalisations;

/** Scores that are all equal have no spread to divide by, and become 0. */
function unlessFlat(scale: (scores: Float64Array, highest: number, lowest: number) => Float64Array): Normalise {
  return (scores) => {
    const [highest, lowest] = [scores[0], scores[scores.length - 1]];
    return highest === lowest ? new Float64Array(scores.length) : scale(scores, highest, lowest);
  };
}
