// Divides topics into folds: at random, one by one, as a single split, or as a file says.
import { InputError, type Warn } from '../base/errors.ts';
import { counted } from '../base/phrases.ts';
import { Random } from '../base/random.ts';
import { readFoldFile } from './fold-file.ts';

/** `train` and `test` hold positions in the list of judged topics, sorted by topic id. */
export interface Fold {
  name: string;
  train: readonly number[];
  test: readonly number[];
}

export type FoldPlan =
  | { kind: 'random'; count: number }
  | { kind: 'leave-one-out' }
  | { kind: 'split'; trainShare: number }
  /** The name of each topic's fold. The two names `train` and `test` make one split. */
  | { kind: 'assigned'; folds: ReadonlyMap<string, string> };

export type FoldSource = FoldPlan | { kind: 'file'; file: string };

const FOLD_STREAM = 1;
/** Limits folds times topics, and so memory, because each fold lists every topic. */
const MAX_MEMBERSHIPS = 25_000_000;

export async function openFolds(
  source: FoldSource,
  topics: readonly string[],
  seed: number,
  warn: Warn,
): Promise<Fold[]> {
  if (source.kind !== 'file') return makeFolds(topics, source, seed);
  return makeFolds(topics, { kind: 'assigned', folds: await readFoldFile(source.file, topics, warn) }, seed);
}

/** The folds depend on the set of ids and on the seed, and on nothing else. */
export function makeFolds(topics: readonly string[], plan: FoldPlan, seed: number): Fold[] {
  const all = inIdOrder(topics);
  const judged = `only ${counted(topics.length, 'topic is', 'topics are')} judged`;
  if (topics.length < 2) throw new InputError(`${judged}, and holding some out takes at least 2`);
  if (plan.kind === 'assigned') return assignedFolds(topics, all, plan.folds);
  const shuffled = plan.kind === 'leave-one-out' ? all : new Random(seed, FOLD_STREAM).shuffled(all);
  const turns = new Int32Array(topics.length);
  for (const [turn, topic] of shuffled.entries()) turns[topic] = turn;
  if (plan.kind === 'split') {
    const cut = Math.round(plan.trainShare * topics.length);
    if (cut < 1 || cut >= topics.length)
      throw new InputError(
        `a split of ${plan.trainShare} leaves no topic to ${cut < 1 ? 'train' : 'test'} on: ${judged}`,
      );
    return [foldOf('test', all, (topic) => turns[topic] >= cut)];
  }
  const count = plan.kind === 'random' ? plan.count : topics.length;
  if (count < 2) throw new InputError('cross-validation takes at least 2 folds. For one test set, use --split.');
  if (count > topics.length) throw new InputError(`there cannot be ${counted(count, 'fold')}: ${judged}`);
  checkSize(count, topics.length);
  return Array.from({ length: count }, (_, i) => foldOf(String(i + 1), all, (topic) => turns[topic] % count === i));
}

/** The positions of these ids, sorted by length and then by code unit, so that numeric ids are in numeric order. */
export function inIdOrder(ids: readonly string[]): number[] {
  return [...ids.keys()].sort((a, b) => ids[a].length - ids[b].length || (ids[a] < ids[b] ? -1 : 1));
}

function assignedFolds(topics: readonly string[], all: number[], folds: ReadonlyMap<string, string>): Fold[] {
  const members = all.filter((topic) => folds.has(topics[topic]));
  const nameOf = (topic: number) => folds.get(topics[topic]) ?? '';
  const names = [...new Set(members.map(nameOf))];
  if (names.length < 2)
    throw new InputError('the judged topics fall in fewer than 2 folds, which leaves nothing to train on');
  checkSize(names.length, members.length);
  const test = names.find((name) => /^test(ing)?$/i.test(name));
  const isSplit = test !== undefined && names.some((name) => /^train(ing)?$/i.test(name));
  if (isSplit && names.length > 2)
    throw new InputError(`a split has only train and test, and the folds are ${names.join(', ')}. Rename the others.`);
  const tested = isSplit ? [test] : inIdOrder(names).map((i) => names[i]);
  return tested.map((name) => foldOf(name, members, (topic) => nameOf(topic) === name));
}

function foldOf(name: string, topics: readonly number[], isHeldOut: (topic: number) => boolean): Fold {
  return { name, train: topics.filter((topic) => !isHeldOut(topic)), test: topics.filter(isHeldOut) };
}

function checkSize(folds: number, topics: number): void {
  if (folds * topics > MAX_MEMBERSHIPS)
    throw new InputError(
      `${counted(topics, 'topic')} allow at most ${counted(Math.floor(MAX_MEMBERSHIPS / topics), 'fold')}. Use fewer, as in --folds 10.`,
    );
}
