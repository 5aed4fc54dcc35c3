// Reads the topics and qrels that `tune` and experiments work on, with any separate validation and test sets.
import type { Warn } from '../base/errors.ts';
import { readQrels } from '../formats/qrels/read.ts';
import { readTopicFiles, type TopicOptions } from '../formats/topics/read.ts';
import type { FoldSource } from '../tuning/folds.ts';
import { type JudgedTopics, joinSplit } from './named-split.ts';

export interface SetFiles {
  /** A validation or test set may have none, and then shares the training set's. */
  topics: readonly string[];
  qrels: string;
}

export interface JudgedFiles extends SetFiles {
  topicOptions: TopicOptions;
  /** With a test set, `topics` and `qrels` are the training set, and `folds` is not used. */
  test?: SetFiles;
  validation?: SetFiles;
  folds: FoldSource;
}

export async function readJudgedTopics(files: JudgedFiles, warn: Warn): Promise<JudgedTopics> {
  const readTopics = (paths: readonly string[]) => readTopicFiles(paths, files.topicOptions, warn);
  const train = { topics: await readTopics(files.topics), qrels: await readQrels(files.qrels, warn) };
  if (!files.test) return { ...train, folds: files.folds };
  const readSet = async ({ topics, qrels }: SetFiles) => ({
    topics: topics.length > 0 ? await readTopics(topics) : undefined,
    qrels: await readQrels(qrels, warn),
  });
  const validation = files.validation && (await readSet(files.validation));
  return joinSplit({ train, validation, test: await readSet(files.test) }, warn);
}
