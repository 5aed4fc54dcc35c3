import { InputError, type Warn } from '../base/errors.ts';
import { type FoldPlan, type FoldSource, openFolds } from '../tuning/folds.ts';
import type { TopicSplit } from './fit.ts';
import type { TrainingData } from './inputs.ts';
import { wholeSplit } from './train.ts';

/** With `files`, each training file is a fold. */
export type Folds = FoldSource | { kind: 'files' };

export interface FoldSplits {
  folds: (TopicSplit & { name: string })[];
  /** How the model that is kept is trained. */
  final: TopicSplit;
}

/**
 * Without validation topics of its own, each fold validates on the one before it and trains on the rest, as LETOR's
 * folds do, and the final model validates on the last. Two folds leave none to spare.
 */
export async function splitFolds(data: TrainingData, plan: Folds, seed: number, warn: Warn): Promise<FoldSplits> {
  const whole = wholeSplit(data.dataset, data.validation);
  const made = await openFolds(plan.kind === 'files' ? byFile(data) : plan, data.dataset.topics, seed, warn);
  const inFileOrder = (topics: readonly number[]) => topics.toSorted((a, b) => a - b);
  const split = (topics: readonly number[], spare: number): Omit<TopicSplit, 'test'> => {
    if (data.validation || made.length < 3) return { train: inFileOrder(topics), validation: whole.validation };
    const held = new Set(made.at(spare)?.test);
    return { train: inFileOrder(topics.filter((topic) => !held.has(topic))), validation: inFileOrder([...held]) };
  };
  return {
    folds: made.map(({ name, train, test }, i) => ({ name, ...split(train, i - 1), test: inFileOrder(test) })),
    final: { ...split([...made[0].train, ...made[0].test], -1), test: [] },
  };
}

function byFile({ dataset, topicsPerFile = [] }: TrainingData): FoldPlan {
  if (topicsPerFile.length < 2) throw new InputError('--folds files makes a fold of each file, so it needs at least 2');
  const names = topicsPerFile.flatMap((count, file) => new Array<string>(count).fill(String(file + 1)));
  return { kind: 'assigned', folds: new Map(dataset.topics.map((topic, t) => [topic, names[t]])) };
}
