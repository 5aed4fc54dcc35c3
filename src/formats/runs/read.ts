// This folder reads and writes runs, and this file is the entry point for reading. parse.ts turns lines into compact
// binary records for each topic, and topic.ts ranks them in a WebAssembly kernel. Docnos become strings only on
// request.
import type { Warn } from '../../base/errors.ts';
import { TopicRecords } from '../../kernels/runs/host.ts';
import { isRegularFile } from './blocks.ts';
import { parseRun } from './parse.ts';
import { Run } from './run.ts';
import { TopicResults } from './topic.ts';

/** Reads a run of any size from a file or stdin (`-`): TREC's six columns, a table that names its own, or JSON. */
export async function readRun(file: string, warn: Warn): Promise<Run> {
  const topics = new Map<string, TopicRecords>();
  const recordsOf = (topic: string) => {
    const records = topics.get(topic) ?? new TopicRecords();
    if (records.count === 0) topics.set(topic, records);
    return records;
  };
  return new Run(file, await parseRun(file, recordsOf, warn), topics);
}

/** A run reduced to one value for each topic. Topics are in order of first appearance. */
export interface ReducedRun<T> {
  tag: string;
  topics: Map<string, T>;
}

type Reduce<T> = (topic: string, results: TopicResults) => T;

/**
 * Reads a run and calls `reduce` on each topic, using little memory. If each topic's lines are together, only one topic
 * is held at a time. If a topic turns out to be scattered, reading starts again, so `reduce` may be called on part of a
 * topic before it is called on all of it. The second attempt holds the whole run or, given `rowsAtOnce`, makes several
 * passes that each hold about that many rows. Stdin and pipes are always held whole.
 */
export async function reduceRun<T>(
  file: string,
  reduce: Reduce<T>,
  warn: Warn,
  rowsAtOnce?: number,
): Promise<ReducedRun<T>> {
  if (isRegularFile(file)) {
    const warnings: string[] = [];
    try {
      const reduced = await reduceInOrder(file, reduce, (message) => warnings.push(message));
      for (const message of warnings) warn(message);
      return reduced;
    } catch (error) {
      if (!(error instanceof ScatteredTopic)) throw error;
    }
    if (rowsAtOnce !== undefined) return reduceInPasses(file, reduce, warn, rowsAtOnce);
  }
  const run = await readRun(file, warn);
  return { tag: run.tag, topics: new Map(run.topics.map((topic) => [topic, reduce(topic, run.results(topic))])) };
}

/** The first pass counts each topic's rows, and each later pass keeps those of one group of topics. */
async function reduceInPasses<T>(file: string, reduce: Reduce<T>, warn: Warn, rowsAtOnce: number) {
  const ignored = new TopicRecords();
  const sizes = new Map<string, number>();
  let current: string | undefined;
  const count = (next?: string) => {
    if (current !== undefined) sizes.set(current, (sizes.get(current) ?? 0) + ignored.count);
    current = next;
    ignored.clear();
    return ignored;
  };
  const tag = await parseRun(file, count, warn);
  count();
  const topics = new Map<string, T>();
  const results = new TopicResults(file);
  const group = new Map<string, TopicRecords>();
  let rows = 0;
  for (const [topic, size] of sizes) {
    group.set(topic, new TopicRecords());
    rows += size;
    if (rows < rowsAtOnce && topics.size + group.size < sizes.size) continue;
    await parseRun(
      file,
      (id) => group.get(id) ?? count(),
      () => {},
    );
    for (const [id, records] of group) topics.set(id, reduce(id, results.load(id, records)));
    group.clear();
    rows = 0;
  }
  return { tag, topics };
}

class ScatteredTopic extends Error {}

async function reduceInOrder<T>(file: string, reduce: Reduce<T>, warn: Warn): Promise<ReducedRun<T>> {
  const topics = new Map<string, T>();
  const records = new TopicRecords();
  const results = new TopicResults(file);
  let current = '';
  const finishTopic = () => {
    if (records.count > 0) topics.set(current, reduce(current, results.load(current, records)));
    records.clear();
  };
  const recordsOf = (topic: string) => {
    if (topics.has(topic)) throw new ScatteredTopic();
    if (topic !== current) finishTopic();
    current = topic;
    return records;
  };
  const tag = await parseRun(file, recordsOf, warn);
  finishTopic();
  return { tag, topics };
}
