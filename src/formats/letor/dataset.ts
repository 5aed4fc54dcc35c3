// This folder reads and writes feature files for learning to rank (LETOR, SVMlight and LightGBM). This file defines the
// dataset that they are read into, and selects topics or columns from one.
import type { Place } from '../../base/errors.ts';
import type { Judgements } from '../qrels/read.ts';

/** How each feature is rescaled within each topic. */
export const NORMALISATIONS = ['none', 'minmax', 'zscore', 'sum', 'max'] as const;
export type FeatureNormalisation = (typeof NORMALISATIONS)[number];

/** The features of a dataset, or those that a model expects. */
export interface FeatureColumns {
  /** The features' names. Without a header, these are their numbers in the file: "1", "2" and so on. */
  features: string[];
  normalisation: FeatureNormalisation;
}

/** Feature vectors for learning to rank: one row for each document of each topic, a topic's rows together. */
export interface Dataset extends FeatureColumns {
  topics: string[];
  /** Topic t has the rows from `starts[t]` up to `starts[t + 1]`. */
  starts: Uint32Array;
  labels: Float64Array;
  /** A row whose file gives no docno has its position in its topic, from 1. */
  docnos: string[];
  /** The values in row-major order: feature f of row r is at `r * features.length + f`. */
  values: Float64Array;
  /** Each topic's judgements, if its labels came from qrels. They may include documents that have no row. */
  judgements?: Judgements[];
  origin?: DatasetOrigin;
}

/** What messages need to know of the file that a dataset came from. */
export interface DatasetOrigin {
  file: string;
  /** For each feature, the header line that names it, or else the first line that has it or a higher-numbered one. */
  lines: number[];
  /** True if some rows omit features. The file may then have more features than appear in it. */
  sparse: boolean;
  rowsWithoutDocno: number;
  /** True if the topics come from a file of group sizes, so that their ids are only their positions. */
  grouped?: boolean;
}

export function isNumbered(features: readonly string[]): boolean {
  const first = features[0] === '0' ? 0 : 1;
  return features.every((name, f) => name === String(first + f));
}

export function placeOfFeature({ origin }: Dataset, feature: number): Place | undefined {
  return origin && { file: origin.file, line: origin.lines[Math.min(feature, origin.lines.length - 1)] };
}

/** Allocates zeroed values in memory that threads can share. */
export function allocateValues(count: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * count));
}

/** A copy with only these topics, given by position. */
export function selectTopics(dataset: Dataset, chosen: readonly number[]): Dataset {
  return gatherTopics(
    dataset,
    chosen.map((topic) => [dataset, topic]),
  );
}

/** The topics of datasets that have the same columns, one after another. */
export function joinDatasets(parts: readonly Dataset[]): Dataset {
  if (parts.length === 1) return parts[0];
  return gatherTopics(
    parts[0],
    parts.flatMap((part) => part.topics.map((_, topic): [Dataset, number] => [part, topic])),
  );
}

function gatherTopics(like: Dataset, sources: readonly [Dataset, number][]): Dataset {
  const width = like.features.length;
  const starts = new Uint32Array(sources.length + 1);
  for (const [t, [from, topic]] of sources.entries()) {
    starts[t + 1] = starts[t] + from.starts[topic + 1] - from.starts[topic];
  }
  const labels = new Float64Array(starts[sources.length]);
  const values = allocateValues(labels.length * width);
  const docnos: string[] = [];
  for (const [t, [from, topic]] of sources.entries()) {
    const [first, end] = [from.starts[topic], from.starts[topic + 1]];
    labels.set(from.labels.subarray(first, end), starts[t]);
    values.set(from.values.subarray(first * width, end * width), starts[t] * width);
    for (let row = first; row < end; row++) docnos.push(from.docnos[row]);
  }
  const topics = sources.map(([from, topic]) => from.topics[topic]);
  const judgements = like.judgements && sources.map(([from, topic]) => from.judgements?.[topic] ?? new Map());
  return { ...like, topics, starts, labels, docnos, values, judgements };
}

/** A copy whose feature f is called `features[f]` and is the old column `columns[f]`, or `absent` where that is -1. */
export function selectColumns(dataset: Dataset, features: string[], columns: readonly number[], absent = 0): Dataset {
  const width = dataset.features.length;
  if (columns.length === width && columns.every((column, f) => column === f)) return { ...dataset, features };
  const rows = dataset.labels.length;
  const values = allocateValues(rows * columns.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (const column of columns) values[at++] = column < 0 ? absent : dataset.values[row * width + column];
  }
  return { ...dataset, features, values };
}
