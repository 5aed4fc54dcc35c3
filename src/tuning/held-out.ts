// Compares the held-out scores of a cross-validated search with those of the default setting.
import { bootstrapInterval } from '../evaluation/significance/bootstrap.ts';
import { differencesOf } from '../evaluation/significance/differences.ts';
import type { PairedTest } from '../evaluation/significance/paired-test.ts';
import { scoreOn, type Target } from './choose-settings.ts';
import type { Fold } from './folds.ts';

/** These figures cover the topics that some fold holds out. */
export interface HeldOut {
  /** Each topic is scored with the setting that was chosen without it. */
  score: number;
  baselineScore: number;
  p: number;
  /** The 95% bootstrap interval of the difference. A geometric mean has none. */
  interval?: [low: number, high: number];
}

const BOOTSTRAP_TRIALS = 2000;

/** `chosen` holds the per-topic values of the setting that each fold chose. */
export function scoreHeldOut(
  folds: readonly Fold[],
  chosen: readonly { values: ArrayLike<number> }[],
  baseline: ArrayLike<number>,
  target: Target,
  { test, seed }: { test: PairedTest; seed: number },
): HeldOut {
  const tuned = folds.flatMap((fold, i) => fold.test.map((topic) => chosen[i].values[topic]));
  const usual = folds.flatMap((fold) => fold.test.map((topic) => baseline[topic]));
  const isGeometric = target.aggregation === 'geometric';
  const differences = differencesOf(target, tuned, usual);
  const all = [...tuned.keys()];
  return {
    score: scoreOn(target, tuned, all),
    baselineScore: scoreOn(target, usual, all),
    p: test.p(differences, { seed }),
    interval: isGeometric ? undefined : bootstrapInterval(differences, { seed, trials: BOOTSTRAP_TRIALS }),
  };
}
