// Works out how much each feature matters to a model.
import type { LearnedModel } from './model/model.ts';

export interface Importance {
  feature: string;
  share: number;
  /** In a linear model, the share with the sign of the feature's weight. */
  signed?: number;
}

/** Each feature's share of the total split gain, or of the absolute standardised weights, in descending order. */
export function importances(model: LearnedModel): Importance[] {
  const sums = model.features.map((_, f) => (model.kind === 'linear' ? Math.abs(model.weights[f]) : 0));
  for (const { feature, gain } of model.kind === 'trees' ? model.trees : []) {
    for (const [split, f] of feature.entries()) sums[f] += gain?.[split] ?? 1;
  }
  const total = sums.reduce((sum, each) => sum + each, 0) || 1;
  const signed = (f: number) => (model.kind === 'linear' ? { signed: model.weights[f] / total } : {});
  return model.features
    .map((feature, f) => ({ feature, share: sums[f] / total, ...signed(f) }))
    .sort((a, b) => b.share - a.share);
}
