// Reads models in LightGBM's text format.
import { InputError } from '../../base/errors.ts';
import type { Tree, TreeModel } from '../model/model.ts';
import { damaged, type ModelFormat, numberedColumns, numberOf, numbersOf } from './model.ts';

/** The bits of a split's decision_type. */
export const DECISION = { categorical: 1, defaultLeft: 2, zeroIsMissing: 4, nanIsMissing: 8 };

/** Scores are raw: an objective's sigmoid or exponential is not applied, and would change no ranking. */
export const lightGbm: ModelFormat = {
  name: 'LightGBM',
  recognises: (text) => /^tree\r?\n/.test(text),
  parse(text, file) {
    const [body, after] = text.split(/^(?:end of trees|feature importances:)/m);
    const [head, ...blocks] = body.split(/^Tree=\d+/m).map(fieldsOf);
    if (head.get('num_class') !== '1')
      throw new InputError('this LightGBM model gives several classes, and a ranking needs one score', { file });
    if (blocks.length === 0 || (head.has('tree_sizes') && after === undefined))
      throw damaged(file, 'trees are missing');
    const share = head.has('average_output') ? 1 / blocks.length : 1;
    const columns = numberedColumns(numberOf(head.get('max_feature_idx'), 'max_feature_idx', file) + 1, false, file);
    const start = linearStart(blocks[0], columns.features.length, share, file);
    const trees = blocks.slice(start ? 1 : 0).map((block) => treeOf(block, share, file));
    return {
      model: { kind: 'trees', ...columns, base: 0, ...start, comparison: '<=', precision: 'float64', trees },
      emptyFirstColumn: head.get('feature_infos')?.startsWith('none ') ?? false,
    };
  },
};

function fieldsOf(block: string): Map<string, string> {
  return new Map(Array.from(block.matchAll(/^(\w+)=?(.*)/gm), ([, key, value]) => [key, value]));
}

/** Reads a first tree that is a single linear leaf, which is how ltr-export writes a model's linear part. */
function linearStart(
  fields: Map<string, string>,
  width: number,
  share: number,
  file: string,
): Pick<TreeModel, 'base' | 'linear'> | undefined {
  if (fields.get('is_linear') !== '1' || fields.get('num_leaves') !== '1') return undefined;
  const [features, coefficients] = ['leaf_features', 'leaf_coeff'].map((key) => numbersOf(fields.get(key), key, file));
  const weights = new Array<number>(width).fill(0);
  if (features.length !== coefficients.length || !features.every((feature) => feature in weights))
    throw damaged(file, 'the linear leaf does not have one coefficient for each of its features');
  for (const [i, feature] of features.entries()) weights[feature] += share * coefficients[i];
  const base = share * numberOf(fields.get('leaf_const'), 'leaf_const', file);
  return { base, linear: { weights, shares: weights.map(() => 0) } };
}

function treeOf(fields: Map<string, string>, share: number, file: string): Tree {
  const list = (key: string) => numbersOf(fields.get(key)?.replaceAll('inf', `${Number.MAX_VALUE}`), key, file);
  const leaves = list('leaf_value').map((value) => share * value);
  const decisions = leaves.length > 1 ? list('decision_type') : [];
  if (fields.get('is_linear') === '1' || decisions.some((bits) => bits & DECISION.categorical))
    throw new InputError("whippet does not read LightGBM's categorical splits or linear trees. Train without them.", {
      file,
    });
  if (leaves.length === 1) return { feature: [], threshold: [], left: [], right: [], leaves };
  const directions = (kind: number) =>
    decisions.some((bits) => bits & kind)
      ? decisions.map((bits) => (bits & kind ? (bits & DECISION.defaultLeft ? 'left' : 'right') : null))
      : undefined;
  return {
    feature: list('split_feature'),
    threshold: list('threshold'),
    left: list('left_child'),
    right: list('right_child'),
    leaves,
    counts: fields.has('leaf_count') ? list('leaf_count') : undefined,
    missing: directions(DECISION.nanIsMissing),
    zero: directions(DECISION.zeroIsMissing),
  };
}
