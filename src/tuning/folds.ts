// Divides topics into folds: at random, one by one, as a single split, or as a file says.
import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { Random } from '../base/random.ts';
import { readFoldFile } from './fold-file.ts';

/** `train` and `test` hold positions in the list of judged topics, sorted by topic id. */
export interface Fold {
  name: string;
  train: readonly number[];
  test: readonly number[];
  /** Only a named split has this list, which may be empty. Nothing may be fitted on the test topics of such a split. */
  validation?: readonly number[];
}

/** The parts of a named split, each with the names that people give it. */
const PARTS = {
  train: /^train(ing)?$/i,
  validation: /^(dev(el|elopment)?|val(i|id|idation)?)$/i,
  test: /^test(ing)?$/i,
};

export type SplitPart = keyof typeof PARTS;

export type FoldPlan =
  | { kind: 'random'; count: number }
  | { kind: 'leave-one-out' }
  | { kind: 'split'; trainShare: number }
  /** The name of each topic's fold. Names such as `train`, `dev` and `test` make one named split. */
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
  const folds = makeFolds(topics, { kind: 'assigned', folds: await readFoldFile(source.file, topics, warn) }, seed);
  const named = folds.find(({ name, validation }) => !validation && partNamed(name));
  if (named)
    warn(
      `${source.file}: the folds are cross-validated, so the fold ${named.name} is trained on like any other. For one split, use only the names train, dev and test.`,
    );
  return folds;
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
  if (new Set(names.flatMap((name) => partNamed(name) ?? [])).size > 1) return [namedSplit(names, members, nameOf)];
  checkSize(names.length, members.length);
  return inIdOrder(names).map((i) => foldOf(names[i], members, (topic) => nameOf(topic) === names[i]));
}

function partNamed(name: string): SplitPart | undefined {
  return (Object.keys(PARTS) as SplitPart[]).find((part) => PARTS[part].test(name));
}

/** Where only two of the three parts are present, the earlier one is trained on and the later one is held out. */
function namedSplit(names: readonly string[], members: readonly number[], nameOf: (topic: number) => string): Fold {
  const partOf = new Map(names.map((name) => [name, partNamed(name)]));
  const parts = Object.keys(PARTS)
    .map((part) => members.filter((topic) => partOf.get(nameOf(topic)) === part))
    .filter((topics) => topics.length > 0);
  if (!names.every(partNamed))
    throw new InputError(
      `folds named train, dev or validation, and test make one split, and these folds are ${examples(names)}. Use two or three of those names for a split, or none of them for cross-validation.`,
    );
  const test = parts[parts.length - 1];
  return { name: nameOf(test[0]), train: parts[0], validation: parts.length > 2 ? parts[1] : [], test };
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
