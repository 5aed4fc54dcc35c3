// The types of learned models. This folder also stores them (file.ts) and scores rows with them (predict.ts).
import type { FeatureColumns } from '../../formats/letor/dataset.ts';

/** A learned ranking function with the features that it expects. It is plain JSON. */
export type LearnedModel = LinearModel | TreeModel;

export interface ModelColumns extends FeatureColumns {
  /** True if the data may have more features than this list, as when it was inferred from those that a model uses. */
  partial?: boolean;
  /** The learner and its setting, in the notation. */
  learner?: string;
  /** The values that the learner chose for parameters that were not given, to suit its training topics. */
  adapted?: Record<string, number>;
}

/** base + Σ weights[f] · (x[f] - means[f]) / deviations[f] */
export interface LinearModel extends ModelColumns {
  kind: 'linear';
  base: number;
  weights: number[];
  means?: number[];
  deviations?: number[];
}

/** base + Σ linear.weights[f] · x[f] + the value of one leaf of each tree, added in order. */
export interface TreeModel extends ModelColumns {
  kind: 'trees';
  base: number;
  /** A row goes left when `value COMPARISON threshold`. */
  comparison: '<=' | '<';
  /** With float32, values and thresholds are rounded to it before they are compared. */
  precision: 'float64' | 'float32';
  /** With float32, the sum is rounded to it after each tree, as in XGBoost. */
  sum?: 'float64' | 'float32';
  /**
   * The score that the trees correct, such as the first stage's. `shares` does not affect scores: it holds each
   * feature's importance through this part, with the sign of its weight, and the trees have the rest.
   */
  linear?: { weights: number[]; shares: number[] };
  trees: Tree[];
}

export type Direction = 'left' | 'right';

/**
 * Splits in parallel arrays, the root first. A child is a later split's position, or `~leaf` (-1 is leaf 0).
 * A tree without splits has one leaf.
 */
export interface Tree {
  /** Positions in the model's `features`, from 0. */
  feature: number[];
  threshold: number[];
  left: number[];
  right: number[];
  leaves: number[];
  /** Where a missing value (NaN) goes. With null, or without this array, it counts as 0. */
  missing?: (Direction | null)[];
  /** Where 0 goes, whatever the threshold. As in LightGBM, values within 1e-35 of it count as 0. */
  zero?: (Direction | null)[];
  /** How much each split lowered the training loss. */
  gain?: number[];
  /** How many training rows reached each leaf. SHAP values need these. */
  counts?: number[];
}
