// Reads models in XGBoost's JSON format.
import { InputError } from '../../base/errors.ts';
import { ln } from '../../base/math/logarithms.ts';
import type { Tree } from '../model/model.ts';
import { damaged, flattenTree, type ModelFormat, numberedColumns, numberOf, type TreeSplit } from './model.ts';

/** What `save_model` writes to a .json file. Scores are margins, as with `output_margin=True`. */
export const xgBoost: ModelFormat = {
  name: 'XGBoost',
  recognises: (text) => text.startsWith('{') && text.includes('"gradient_booster"'),
  parse(text, file, warn) {
    const learner = at(parseJson(text, file), 'learner');
    const parameter = (key: string) => String(at(learner, 'learner_model_param', key) ?? 0).replace(/^\[|\]$/g, '');
    if (Number(parameter('num_class')) > 1 || Number(parameter('num_target')) > 1)
      throw new InputError('this XGBoost model gives several outputs, and a ranking needs one score', { file });
    const columns = numberedColumns(Number(parameter('num_feature')), false, file);
    const base = margin(
      numberOf(parameter('base_score'), 'base_score', file),
      String(at(learner, 'objective', 'name')),
    );
    const booster = at(learner, 'gradient_booster');
    if (at(booster, 'name') === 'gblinear') {
      const weights = listAt(at(booster, 'model'), 'weights', file).map(Math.fround);
      const intercept = base + (weights.pop() ?? 0);
      return { model: { kind: 'linear', ...columns, base: intercept, weights }, emptyFirstColumn: weights[0] === 0 };
    }
    const saved = at(at(booster, 'gbtree') ?? booster, 'model', 'trees');
    if (!Array.isArray(saved)) throw damaged(file, 'it has no trees');
    const drops = at(booster, 'weight_drop') ?? at(booster, 'model', 'weight_drop');
    const trees = saved.map((tree, t) => treeOf(tree, Math.fround(Number(at(drops, t) ?? 1)), file));
    const best = at(learner, 'attributes', 'best_iteration');
    if (best !== undefined)
      warn(
        `${file}: using all its trees, as Booster.predict does, though round ${best} was the best. Slice the model to stop there.`,
      );
    return {
      model: { kind: 'trees', ...columns, base, comparison: '<', precision: 'float32', sum: 'float32', trees },
      absentIsMissing: true,
      emptyFirstColumn: !trees.some(({ feature }) => feature.includes(0)),
    };
  },
};

function parseJson(text: string, file: string): unknown {
  try {
    // XGBoost writes NaN, which is not valid JSON, where a split has no threshold.
    return JSON.parse(text.replace(/(?<=[,[])NaN(?=[,\]])/g, 'null'));
  } catch (error) {
    throw damaged(file, (error as Error).message);
  }
}

function at(json: unknown, ...path: (string | number)[]): unknown {
  return path.reduce((value, key) => (typeof value === 'object' && value ? Reflect.get(value, key) : undefined), json);
}

function listAt(json: unknown, key: string, file: string): number[] {
  const list = at(json, key);
  if (Array.isArray(list)) return list.map((each) => Number(each ?? Number.NaN));
  throw damaged(file, `${key} is absent`);
}

/** XGBoost saves the base score on the scale of the predictions. This converts it to a margin. */
function margin(score: number, objective: string): number {
  if (/^(binary|reg):logistic$/.test(objective)) return Math.fround(-ln(1 / Math.fround(score) - 1));
  return Math.fround(/poisson|gamma|tweedie|survival/.test(objective) ? ln(score) : score);
}

function treeOf(saved: unknown, weight: number, file: string): Tree {
  const keys = ['left_children', 'right_children', 'split_indices', 'split_conditions', 'default_left'];
  const [lefts, rights, features, conditions, defaults] = keys.map((key) => listAt(saved, key, file));
  const kinds = at(saved, 'split_type');
  const open = (node: number): number | TreeSplit<number> => {
    if (lefts[node] === undefined) throw damaged(file, `a tree lacks its node ${node}`);
    if (lefts[node] < 0) return weight * Math.fround(conditions[node]);
    if (at(kinds, node))
      throw new InputError("whippet does not read XGBoost's categorical splits. Train without them.", { file });
    const missing = defaults[node] ? 'left' : 'right';
    return { feature: features[node], threshold: conditions[node], left: lefts[node], right: rights[node], missing };
  };
  return flattenTree(0, open, file);
}
