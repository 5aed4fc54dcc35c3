// Scales features to zero mean and unit variance for the linear learners.
import { InputError } from '../../base/errors.ts';
import { square } from '../../base/math/powers.ts';
import { quoted } from '../../base/phrases.ts';
import type { Dataset } from '../../formats/letor/dataset.ts';
import type { LinearModel } from '../model/model.ts';

export interface Standardisation {
  means: number[];
  /** 1 for a feature that never varies. */
  deviations: number[];
}

/** The rows of some topics, with standardised features. Single precision is enough for training. */
export interface TrainingShard {
  starts: Uint32Array;
  labels: Float64Array;
  values: Float32Array;
}

/** Sums are of differences from the first row, so a large mean loses no precision and a constant has variance 0. */
export function standardisation({ values, features, labels }: Dataset): Standardisation {
  const width = features.length;
  const [sums, squares] = [new Float64Array(width), new Float64Array(width)];
  for (let at = 0; at < values.length; at += width) addMoments(values, at, sums, squares);
  const overflowed = squares.findIndex((sum) => !Number.isFinite(sum));
  if (overflowed >= 0) {
    throw new InputError(`feature ${quoted(features[overflowed])} has values too large to standardise. Rescale it.`);
  }
  const rows = labels.length;
  return {
    means: Array.from(sums, (sum, f) => values[f] + sum / rows),
    deviations: Array.from(sums, (sum, f) => Math.sqrt(squares[f] / rows - square(sum / rows)) || 1),
  };
}

function addMoments(values: Float64Array, at: number, sums: Float64Array, squares: Float64Array): void {
  for (let f = 0; f < sums.length; f++) {
    const difference = values[at + f] - values[f];
    sums[f] += difference;
    squares[f] += difference * difference;
  }
}

export function shardOf(dataset: Dataset, topics: readonly number[], scaling: Standardisation): TrainingShard {
  const width = dataset.features.length;
  const starts = new Uint32Array(topics.length + 1);
  for (const [t, topic] of topics.entries())
    starts[t + 1] = starts[t] + dataset.starts[topic + 1] - dataset.starts[topic];
  const labels = new Float64Array(starts[topics.length]);
  const values = new Float32Array(labels.length * width);
  const [means, factors] = [
    Float64Array.from(scaling.means),
    Float64Array.from(scaling.deviations, (each) => 1 / each),
  ];
  const source = dataset.values;
  for (const [t, topic] of topics.entries()) {
    for (let row = starts[t], from = dataset.starts[topic]; row < starts[t + 1]; row++, from++) {
      labels[row] = dataset.labels[from];
      for (let f = 0; f < width; f++) values[row * width + f] = (source[from * width + f] - means[f]) * factors[f];
    }
  }
  return { starts, labels, values };
}

export function linearModel(
  { features, normalisation }: Dataset,
  weights: number[],
  scaling: Standardisation,
): LinearModel {
  return { kind: 'linear', features, normalisation, base: 0, weights, ...scaling };
}
