// Works out how much each feature matters to a model.
import { sumOf } from '../base/math/sum.ts';
import { asTrees } from './model/combine.ts';
import type { LearnedModel } from './model/model.ts';

export interface Importance {
  feature: string;
  share: number;
  /** In a linear model, the share with the sign of the feature's weight. */
  signed?: number;
}

/**
 * Each feature's share of the absolute standardised weights, or of the total split gain, in descending order. Where
 * trees correct a linear part, they divide the share that it leaves.
 */
export function importances(model: LearnedModel): Importance[] {
  const { features, linear, trees } = model.kind === 'linear' ? asTrees(model) : model;
  const shares = linear?.shares ?? features.map(() => 0);
  const gains = features.map(() => 0);
  for (const { feature, gain } of trees) for (const [split, f] of feature.entries()) gains[f] += gain?.[split] ?? 1;
  const [total, left] = [sumOf(gains) || 1, 1 - sumOf(shares.map(Math.abs))];
  return features
    .map((feature, f) => ({
      feature,
      share: Math.abs(shares[f]) + left * (gains[f] / total),
      ...(model.kind === 'linear' && { signed: shares[f] }),
    }))
    .sort((a, b) => b.share - a.share);
}
