import type { Warn } from '../../src/base/errors.ts';
import { allocateValues, type Dataset } from '../../src/formats/letor/dataset.ts';
import type { TopicRows } from '../../src/formats/letor/write.ts';
import type { Topic } from '../../src/formats/topics/read.ts';
import type { Index } from '../../src/index/read/reader.ts';
import type { Runner } from '../../src/jobs/task.ts';
import { type FeatureOptions, streamFeatures } from '../../src/learning/features/features.ts';

/** The dataset that reading the LETOR file of the same options would give. Topics without candidates are left out. */
export async function featureDataset(
  index: Index,
  topics: readonly Topic[],
  options: FeatureOptions,
  runner: Runner,
  warn: Warn,
): Promise<Dataset> {
  const { summary, parts } = await streamFeatures(index, topics, { ...options, product: 'rows' }, runner, warn);
  const all: TopicRows[] = [];
  for await (const { rows } of parts) all.push(...rows.filter(({ docnos }) => docnos.length > 0));
  const { features, normalisation } = summary;
  const starts = new Uint32Array(all.length + 1);
  const labels = new Float64Array(summary.rows);
  const values = allocateValues(summary.rows * features.length);
  for (const [t, rows] of all.entries()) {
    labels.set(rows.labels, starts[t]);
    values.set(rows.values, starts[t] * features.length);
    starts[t + 1] = starts[t] + rows.labels.length;
  }
  const docnos = all.flatMap((rows) => rows.docnos);
  return { features, normalisation, topics: all.map(({ topic }) => topic), starts, labels, docnos, values };
}
