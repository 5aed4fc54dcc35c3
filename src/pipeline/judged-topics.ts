// Reads the topics and qrels that `tune` and experiments work on, with any separate validation and test sets.
import type { Warn } from '../base/errors.ts';
import { isCollection, splitName } from '../formats/collections/find.ts';
import { namesIrDataset } from '../formats/input/open.ts';
import { readQrels } from '../formats/qrels/read.ts';
import { readTopicFiles, type TopicOptions } from '../formats/topics/read.ts';
import type { FoldSource } from '../tuning/folds.ts';
import type { Inputs } from './inputs.ts';
import { type JudgedTopics, joinSplit } from './named-split.ts';

export interface SetFiles {
  /** A validation or test set may have none, and then shares the training set's. */
  topics: readonly string[];
  qrels: string;
  /** Qrels that choose among the topics, in place of `--judged-topics`. */
  judged?: string;
}

export interface JudgedFiles extends SetFiles {
  topicOptions: TopicOptions;
  /** With a test set, `topics` and `qrels` are the training set, and `folds` is not used. */
  test?: SetFiles;
  validation?: SetFiles;
  folds: FoldSource;
}

/** `inputs` is told of every file that is read. */
export async function readJudgedTopics(files: JudgedFiles, warn: Warn, inputs?: Inputs): Promise<JudgedTopics> {
  const { topicOptions, test, validation, folds } = files;
  const read = async (set: SetFiles) => {
    const { topics, qrels, judged = topicOptions.judged } = test ? await withOwnSplit(set, files) : set;
    if (topics.length > 0) await inputs?.digestTopics(topics, judged);
    await inputs?.digestQrels(qrels);
    return {
      topics: topics.length > 0 ? await readTopicFiles(topics, { ...topicOptions, judged }, warn) : undefined,
      qrels: await readQrels(qrels, warn),
    };
  };
  const { topics = [], qrels } = await read(files);
  if (!test) return { topics, qrels, folds };
  return joinSplit(
    { train: { topics, qrels }, validation: validation && (await read(validation)), test: await read(test) },
    warn,
  );
}

/** A collection stands for the topics of one split only. So where the topics are a collection, each set reads its own. */
async function withOwnSplit(set: SetFiles, train: SetFiles): Promise<SetFiles> {
  const [name] = train.topics;
  if ((set !== train && set.topics.length > 0) || train.topics.length > 1 || !(await isCollection(name))) return set;
  const { root, split } = splitName(name);
  if (set === train && (split !== undefined || namesIrDataset(name))) return set;
  if (await isCollection(set.qrels)) return { ...set, topics: [set.qrels] };
  return namesIrDataset(name) ? set : { ...set, topics: [root], judged: set.qrels };
}
