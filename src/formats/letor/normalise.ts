// Normalises each feature within each topic.
import { square } from '../../base/math/powers.ts';
import { allocateValues, type Dataset, type FeatureNormalisation } from './dataset.ts';

/** A copy of raw features, rescaled topic by topic. */
export function normalised(dataset: Dataset, normalisation: FeatureNormalisation): Dataset {
  if (normalisation === 'none') return dataset;
  const { starts, features, topics } = dataset;
  const values = allocateValues(dataset.values.length);
  values.set(dataset.values);
  for (let t = 0; t < topics.length; t++) {
    const rows = values.subarray(starts[t] * features.length, starts[t + 1] * features.length);
    normaliseTopic(rows, features.length, normalisation);
  }
  return { ...dataset, values, normalisation };
}

/**
 * Rescales one topic's rows in place: to (x - min) / (max - min), (x - mean) / deviation, x / Σ|x| or x / max|x|.
 * Where the divisor is 0 the result is 0.
 */
export function normaliseTopic(values: Float64Array, width: number, normalisation: FeatureNormalisation): void {
  if (normalisation === 'none') return;
  for (let f = 0; f < width; f++) {
    const [shift, divisor] = rescaling(values, f, width, normalisation);
    for (let at = f; at < values.length; at += width) values[at] = divisor > 0 ? (values[at] - shift) / divisor : 0;
  }
}

function rescaling(values: Float64Array, f: number, width: number, method: FeatureNormalisation): [number, number] {
  let [least, most, sum, absolute, squares] = [Infinity, -Infinity, 0, 0, 0];
  for (let at = f; at < values.length; at += width) {
    least = Math.min(least, values[at]);
    most = Math.max(most, values[at]);
    sum += values[at];
    absolute += Math.abs(values[at]);
  }
  if (method === 'minmax') return [least, most - least];
  if (method === 'sum') return [0, absolute];
  if (method === 'max') return [0, Math.max(most, -least)];
  const rows = values.length / width;
  const mean = sum / rows;
  for (let at = f; at < values.length; at += width) squares += square(values[at] - mean);
  return [mean, least === most ? 0 : Math.sqrt(squares / rows)];
}
