// Exports a linear model or a model of trees in LightGBM's text format.
import { InputError, type Warn } from '../../base/errors.ts';
import { asTrees } from '../model/combine.ts';
import type { Tree, TreeModel } from '../model/model.ts';
import { DECISION } from './lightgbm.ts';
import type { LoadedModel } from './model.ts';

/** Column 0 of the exported model is the model's first feature. */
export function lightGbmText({ model: given }: Pick<LoadedModel, 'model'>, warn: Warn): string {
  if (given.kind === 'network')
    throw new InputError("LightGBM's format cannot hold a neural network. Apply it with ltr-apply.");
  const model: TreeModel = given.kind === 'linear' ? asTrees(given) : given;
  if (model.normalisation !== 'none')
    warn(`LightGBM does not normalise, so give it features made with --normalise ${model.normalisation}.`);
  if (model.trees.some(({ feature, counts }) => feature.length > 0 && !counts))
    warn(
      'the model does not say how many training rows reached each leaf, so LightGBM will give its scores but no SHAP values. For those, train it again with ltr-train.',
    );
  if (model.linear)
    warn(
      "the model's linear part, such as the first stage's score, becomes a linear tree. That needs LightGBM 3.2 or later, whose SHAP values leave it out. Trees trained with start=none have no such part.",
    );
  const stump: Tree = { feature: [], threshold: [], left: [], right: [], leaves: [0] };
  const trees = model.linear || model.trees.length === 0 ? [stump, ...model.trees] : model.trees;
  const blocks = trees.map((tree, t) => treeText(model, tree, t));
  // LightGBM does not allow spaces or JSON's punctuation in a name.
  const names = model.features.map((name, f) =>
    /^\d+$/.test(name) ? `Column_${f}` : `f${f + 1}_${name.replace(/[^\w.()=-]/g, '_')}`,
  );
  const head = {
    version: 'v4',
    num_class: 1,
    num_tree_per_iteration: 1,
    label_index: 0,
    max_feature_idx: names.length - 1,
    objective: 'lambdarank',
    feature_names: names,
    feature_infos: names.map(() => '[-1e300:1e300]'),
    tree_sizes: blocks.map((block) => block.length),
  };
  return `tree\n${fieldsText(head)}\n${blocks.join('')}end of trees\n\npandas_categorical:null\n`;
}

function treeText(model: TreeModel, tree: Tree, number: number): string {
  const { feature, threshold, left, right, leaves, missing, zero, gain } = tree;
  const decision = (_: number, i: number) => {
    const direction = zero?.[i] ?? missing?.[i];
    const kind = zero?.[i] ? DECISION.zeroIsMissing : direction ? DECISION.nanIsMissing : 0;
    return kind | (direction === 'right' ? 0 : DECISION.defaultLeft);
  };
  const fields = {
    Tree: number,
    num_leaves: leaves.length,
    num_cat: 0,
    split_feature: feature,
    split_gain: gain ?? feature.map(() => 0),
    threshold: threshold.map((each) => largestGoingLeft(model, each)),
    decision_type: feature.map(decision),
    left_child: left,
    right_child: right,
    leaf_value: leaves.map((value) => (number === 0 ? model.base + value : value)),
    ...(tree.counts && { leaf_count: tree.counts, internal_count: splitCounts(tree, tree.counts) }),
    ...(number === 0 && model.linear && linearLeaf(model.base, model.linear.weights)),
    shrinkage: 1,
  };
  return `${fieldsText(fields)}\n\n`;
}

/** The fields that make a tree's only leaf a linear function of the features. */
function linearLeaf(base: number, weights: readonly number[]) {
  const used = [...weights.keys()].filter((f) => weights[f] !== 0);
  return {
    is_linear: 1,
    leaf_const: base,
    num_features: used.length,
    leaf_features: used,
    leaf_coeff: used.map((f) => weights[f]),
  };
}

/** How many training rows reached each split. A child always comes after its parent. */
function splitCounts({ left, right }: Tree, leafCounts: readonly number[]): number[] {
  const counts = left.map(() => 0);
  const countOf = (child: number) => (child < 0 ? leafCounts[~child] : counts[child]);
  for (let i = counts.length - 1; i >= 0; i--) counts[i] = countOf(left[i]) + countOf(right[i]);
  return counts;
}

function fieldsText(fields: Record<string, string | number | (string | number)[]>): string {
  return Object.entries(fields)
    .map(([key, value]) => `${key}=${[value].flat().join(' ')}\n`)
    .join('');
}

/** LightGBM tests `value <= threshold` on doubles. Bisection finds the threshold that splits as the model does. */
function largestGoingLeft({ comparison, precision }: TreeModel, threshold: number): number {
  if (comparison === '<=' && precision === 'float64') return threshold;
  const round = precision === 'float32' ? Math.fround : Number;
  const goesLeft = (value: number) =>
    comparison === '<' ? round(value) < round(threshold) : round(value) <= round(threshold);
  const margin = 1e-6 * Math.abs(threshold) + 1e-44;
  let [low, high] = [threshold - margin, threshold + margin];
  for (let middle = threshold; low < middle && middle < high; middle = low + (high - low) / 2) {
    if (goesLeft(middle)) low = middle;
    else high = middle;
  }
  return low;
}
