// Reads models in LightGBM's text format.
import { InputError } from '../../base/errors.ts';
import type { Tree } from '../model/model.ts';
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
    const trees = blocks.map((block) => treeOf(block, share, file));
    return {
      model: { kind: 'trees', ...columns, base: 0, comparison: '<=', precision: 'float64', trees },
      emptyFirstColumn: head.get('feature_infos')?.startsWith('none ') ?? false,
    };
  },
};

function fieldsOf(block: string): Map<string, string> {
  return new Map(Array.from(block.matchAll(/^(\w+)=?(.*)/gm), ([, key, value]) => [key, value]));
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
