// Measures how much scores vary within topics, which is the only variation that affects a ranking.
import { square } from '../base/math/powers.ts';
import type { Dataset } from '../formats/letor/dataset.ts';
import type { LearnedModel } from './model/model.ts';
import { scoreRows } from './model/predict.ts';

/** A model's spread is measured on this many topics at most, because scoring every row of a large set is slow. */
const MOST_TOPICS = 200;

/** Subtracts each topic's mean from its values. */
export function centred(values: Float64Array, starts: Uint32Array): Float64Array {
  const result = new Float64Array(starts[starts.length - 1]);
  for (let t = 0; t + 1 < starts.length; t++) {
    const [start, end] = [starts[t], starts[t + 1]];
    // Differences from the first row are summed, so a topic whose values are all equal gives exactly 0.
    let sum = 0;
    for (let row = start; row < end; row++) sum += values[row] - values[start];
    for (let row = start; row < end; row++) result[row] = values[row] - values[start] - sum / (end - start);
  }
  return result;
}

/** The standard deviation of values about their own topics' means. */
export function spreadOf(values: Float64Array, starts: Uint32Array): number {
  const differences = centred(values, starts);
  return Math.sqrt(differences.reduce((sum, each) => sum + square(each), 0) / differences.length);
}

export function spreadOfModel(model: LearnedModel, { values, starts, features }: Dataset): number {
  const own = starts.subarray(0, MOST_TOPICS + 1);
  return spreadOf(scoreRows(model, values.subarray(0, own[own.length - 1] * features.length)), own);
}
