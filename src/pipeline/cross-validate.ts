// Cross-validation for `tune`, `ltr-train`, experiments and the library. This is the only code that decides which
// topics a fit trains on, validates on and is tested on, and the only code that hands labels to a fit.
//
// It works on labelled topics of any type `T`. Each value holds the labels of one topic and of no other, such as its
// judgements or the labels of its feature rows. A fit that is not given a topic therefore cannot see its labels.
// A fit may divide its own training topics by calling these functions again, as the learn stage does.
import { InputError, type Warn } from '../base/errors.ts';
import { type FoldSource, inIdOrder, makeFolds, openFolds } from '../tuning/folds.ts';

/** All that one fit is given. */
export interface FitTopics<T> {
  /** The name of the fold that is held out. The final fit has none. */
  fold?: string;
  train: readonly T[];
  /** These are for stopping early and for choosing among a learner's settings. */
  validation: readonly T[];
}

export interface TopicSplit<T> extends FitTopics<T> {
  /** The held-out topics. The final fit has none. */
  test: readonly T[];
  /** Whether the user named the training and test topics. The final fit is then the very fit that is tested. */
  isNamed?: boolean;
}

export type ValidationRule<T> =
  /** Every fit validates on these separate topics. */
  | { kind: 'given'; topics: readonly T[] }
  /**
   * Each fold validates on the fold before it, as LETOR's folds do, and the final fit validates on the last fold.
   * With fewer than three folds, none can be spared.
   */
  | { kind: 'previous-fold' }
  /** Each fit validates on a random share of its training topics. */
  | { kind: 'share'; share: number };

export interface SplitRules<T> {
  /** Without folds, nothing is held out. */
  folds?: FoldSource;
  /** Without a rule, no fit has validation topics. */
  validation?: ValidationRule<T>;
  /**
   * Adds a final fit, either on all the topics or on those that belong to a fold. A fold file may leave some out.
   * With a named split, the final fit never has the test topics.
   */
  final?: 'all' | 'in-folds';
  /** Keeps the topics in the order given. By default they are sorted by id. A learner's model depends on the order. */
  keepOrder?: boolean;
  seed: number;
}

/** Divides the topics, and fits nothing yet. The final fit's split comes first, followed by one for each fold. */
export async function splitTopics<T extends { id: string }>(
  topics: readonly T[],
  { folds: source, validation: rule, final, keepOrder, seed }: SplitRules<T>,
  warn: Warn,
): Promise<TopicSplit<T>[]> {
  const ids = topics.map(({ id }) => id);
  const folds = source ? await openFolds(source, ids, seed, warn) : [];
  const topicsAt = (positions: readonly number[]) =>
    (keepOrder ? positions.toSorted((a, b) => a - b) : positions).map((position) => topics[position]);
  const withValidation = (positions: readonly number[], previousFold: number): FitTopics<T> => {
    if (rule?.kind === 'given') return { train: topicsAt(positions), validation: rule.topics };
    let held: readonly number[] = [];
    if (rule?.kind === 'share') held = drawShare(positions, ids, rule.share, seed);
    if (rule?.kind === 'previous-fold' && folds.length >= 3) held = folds.at(previousFold)?.test ?? [];
    const isHeld = new Set(held);
    return { train: topicsAt(positions.filter((position) => !isHeld.has(position))), validation: topicsAt(held) };
  };
  const [first] = folds;
  if (first?.validation) {
    if (first.validation.length > 0 && rule?.kind === 'given')
      throw new InputError('the split has validation topics, and so do other files. Give one or the other.');
    const own = { train: topicsAt(first.train), validation: topicsAt(first.validation) };
    const set = { ...(own.validation.length > 0 ? own : withValidation(first.train, -1)), isNamed: true };
    return [...(final ? [{ ...set, test: [] }] : []), { ...set, fold: first.name, test: topicsAt(first.test) }];
  }
  const splits = folds.map(({ name, train, test }, i) => ({
    fold: name,
    ...withValidation(train, i - 1),
    test: topicsAt(test),
  }));
  if (!final) return splits;
  const members = final === 'in-folds' && first ? new Set([...first.train, ...first.test]) : undefined;
  const all = inIdOrder(ids).filter((position) => members?.has(position) ?? true);
  return [{ ...withValidation(all, -1), test: [] }, ...splits];
}

/**
 * Fits once for each split, and returns each split with its fit, for the caller to apply to the held-out topics.
 *
 * `fitAll` is called once, with the training and validation topics of every split, and returns their fits in order.
 * It can therefore fit them side by side: a sweep reads each topic's postings once for all the folds, and a learner's
 * folds run as parallel tasks. Each fit must depend only on its own entry in that list. The final fit and the fold
 * of a named split have one entry, and share its fit.
 */
export async function crossValidate<T, Fit>(
  splits: readonly TopicSplit<T>[],
  fitAll: (sets: FitTopics<T>[]) => Promise<readonly Fit[]> | readonly Fit[],
): Promise<(TopicSplit<T> & { fit: Fit })[]> {
  const distinct = splits[0].isNamed ? splits.slice(0, 1) : splits;
  const fits = await fitAll(distinct.map(({ fold, train, validation }) => ({ fold, train, validation })));
  return splits.map((split, i) => ({ ...split, fit: fits[split.isNamed ? 0 : i] }));
}

/** Draws a share of these positions at random. Unless the share is 0, it draws at least one and leaves at least one. */
function drawShare(positions: readonly number[], ids: readonly string[], share: number, seed: number): number[] {
  const { length } = positions;
  if (share === 0 || length < 2) return [];
  const count = Math.min(length - 1, Math.max(1, Math.round(share * length)));
  const own = positions.map((position) => ids[position]);
  const [{ test }] = makeFolds(own, { kind: 'split', trainShare: 1 - count / length }, seed);
  return test.map((i) => positions[i]);
}
