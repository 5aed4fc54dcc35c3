// Gradient boosting: computes the loss's gradients at the current scores, and grows the next tree on them.
import { Random } from '../../base/random.ts';
import { discount } from '../../evaluation/gain.ts';
import type { Tree } from '../model/model.ts';
import { BinnedRows } from './binned-rows.ts';
import { Grower, type GrowthSettings } from './grower.ts';
import type { Start } from './start.ts';
import type { TrainingTable } from './table.ts';
import type { ThreadGroup } from './thread-group.ts';

export interface BoostingPlan {
  table: TrainingTable;
  growth: GrowthSettings;
  bins: number;
  seed: number;
  base: number;
  /** Takes the place of `base` in training. */
  start?: Start;
  /**
   * With a depth, the loss is LambdaRank's at that cut-off, with the targets as gains. Otherwise it is squared error.
   */
  depth?: number;
}

/** Keeps the trees' random numbers apart from those of folds and searches with the same seed. */
const FIRST_STREAM = 1000;

/** One thread's part in boosting. Every thread has a booster, and they all grow the same trees in step. */
export class Booster {
  readonly rows: BinnedRows;
  private readonly grower: Grower;
  private readonly computeGradients: () => void;

  constructor(
    private readonly plan: BoostingPlan,
    threads: ThreadGroup,
  ) {
    const rows = new BinnedRows(plan.table, plan.bins, threads);
    const { targets, scores, gradients, hessians } = rows.at;
    this.rows = rows;
    this.grower = new Grower(rows, plan.growth);
    this.computeGradients = plan.depth
      ? prepareLambdas(rows, plan.depth)
      : () => rows.kernel.exports.residuals(rows.count, targets, scores, gradients, hessians);
    this.restart();
  }

  /** Sets the scores to what they are before the first tree. */
  restart(): void {
    this.rows.setScores(this.plan.start?.scores ?? this.plan.base);
  }

  /** Grows the next tree. `number` selects its stream of random numbers. */
  next(number: number): Tree {
    this.computeGradients();
    return this.grower.grow(new Random(this.plan.seed, FIRST_STREAM + number));
  }
}

/** Divides each topic's gains by its ideal DCG, and returns a function that computes LambdaRank's gradients. */
function prepareLambdas({ kernel, starts, at, count }: BinnedRows, depth: number): () => void {
  const discounts = Float64Array.from({ length: depth }, (_, rank) => 1 / discount(rank + 1));
  const gains = kernel.float64s(at.targets, count);
  let longest = 0;
  for (let t = 0; t + 1 < starts.length; t++) {
    const own = gains.subarray(starts[t] - starts[0], starts[t + 1] - starts[0]);
    let ideal = 0;
    for (let rank = 0; rank < Math.min(depth, own.length); rank++) ideal += own[rank] * discounts[rank];
    for (let row = 0; row < own.length; row++) own[row] /= ideal || 1;
    longest = Math.max(longest, own.length);
  }
  const [table, work] = [kernel.put(discounts), kernel.exports.allocate(20 * longest)];
  const { lambdas } = kernel.exports;
  return () => {
    for (let t = 0; t + 1 < starts.length; t++) {
      const from = 8 * (starts[t] - starts[0]);
      const rows = starts[t + 1] - starts[t];
      lambdas(rows, at.targets + from, at.scores + from, at.gradients + from, at.hessians + from, table, depth, work);
    }
  };
}
