// Rescales and averages learned models.
import { sumOf } from '../../base/math/sum.ts';
import type { LearnedModel, LinearModel, TreeModel } from './model.ts';

/** Returns a model whose scores are this one's times `factor`. */
export function scaled<Model extends LearnedModel>(model: Model, factor: number): Model;
export function scaled(model: LearnedModel, factor: number): LearnedModel {
  const times = (values: number[]) => values.map((value) => factor * value);
  const base = factor * model.base;
  if (model.kind === 'linear') return { ...model, base, weights: times(model.weights) };
  const trees = model.trees.map((tree) => ({ ...tree, leaves: times(tree.leaves) }));
  return { ...model, base, trees, linear: model.linear && { ...model.linear, weights: times(model.linear.weights) } };
}

/** Writes a linear model as the linear part of a model without trees. */
export function asTrees(model: LinearModel): TreeModel & Required<Pick<TreeModel, 'linear'>> {
  const { weights: standardised, means, deviations, ...rest } = model;
  const weights = standardised.map((weight, f) => weight / (deviations?.[f] ?? 1));
  const base = model.base - sumOf(weights.map((weight, f) => weight * (means?.[f] ?? 0)));
  const total = sumOf(standardised.map(Math.abs)) || 1;
  const linear = { weights, shares: standardised.map((weight) => weight / total) };
  return { ...rest, kind: 'trees', base, comparison: '<=', precision: 'float64', linear, trees: [] };
}

/** The mean of the scores of two models that have the same columns. */
export function average(linearModel: LinearModel, treeModel: TreeModel): TreeModel {
  const [first, second] = [scaled(asTrees(linearModel), 0.5), scaled(treeModel, 0.5)];
  const weights = first.linear.weights.map((weight, f) => weight + (second.linear?.weights[f] ?? 0));
  const shares = first.linear.shares.map((share, f) => (share + (second.linear?.shares[f] ?? 0)) / 2);
  return { ...second, base: first.base + second.base, linear: { weights, shares } };
}
