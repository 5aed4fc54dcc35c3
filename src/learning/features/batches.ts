// Divides topics into batches, each of which is one task of computing features or re-ranking.
import type { Warn } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import { prepareVectors } from '../../index/vectors/build.ts';
import type { Job, Runner } from '../../jobs/task.ts';
import type { Extraction, Extractor } from './extractor.ts';

/** About the most values in one task's output, which is held in memory until the earlier tasks have finished. */
const VALUES_PER_TASK = 250_000;
const TASKS_PER_JOB = 16;
/** A topic's rough cost on one core. */
const SECONDS = { each: 2e-4, perDocument: 4e-10, perRow: 5e-7, perValue: 6e-8, perTokenOfVector: 3e-7 };

/** Makes the job for some topics. If the document vectors are needed, they are built first. */
export async function topicJob<T, Input>(
  { index, runner, warn }: { index: Index; runner: Runner; warn: Warn },
  { sample, cache }: Extraction,
  { names, readsVectors }: Extractor,
  topics: Iterable<T> & { length: number },
  inputOf: (batch: T[]) => Input,
): Promise<Omit<Job<Input>, 'label'>> {
  if (readsVectors) await prepareVectors(index, cache, runner, warn);
  const { documents, averageLength } = index.statistics;
  const rows = Math.min(sample.depth, documents);
  const values = rows * names.length;
  const size = Math.ceil(Math.min(VALUES_PER_TASK / values, topics.length / runner.jobs / TASKS_PER_JOB));
  function* inputs(): Generator<Input> {
    const batch: T[] = [];
    for (const topic of topics) if (batch.push(topic) === size) yield inputOf(batch.splice(0));
    if (batch.length > 0) yield inputOf(batch);
  }
  const perRow = SECONDS.perRow + (readsVectors ? SECONDS.perTokenOfVector * averageLength : 0);
  const each = SECONDS.each + SECONDS.perDocument * documents + perRow * rows + SECONDS.perValue * values;
  return { inputs: inputs(), count: Math.ceil(topics.length / size), seconds: each * topics.length };
}
