// The types and parsing functions that the readers of other tools' models share.
import { InputError, type Warn } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { quoted } from '../../base/phrases.ts';
import { MAX_FEATURE } from '../../formats/letor/header.ts';
import type { Direction, LearnedModel, LinearModel, ModelColumns, Tree } from '../model/model.ts';
import type { JforestsStatistics } from './jforests-statistics.ts';
import type { NetworkModel } from './network.ts';

/** A model from any tool, with that tool's conventions for reading features. */
export interface LoadedModel {
  tool: string;
  model: LearnedModel | NetworkModel;
  /** True if the tool treats a feature that a row leaves out as missing. Other tools treat it as 0. */
  absentIsMissing?: boolean;
  /** Set only for tools that number columns from 0. It is true if the model suggests that column 0 was empty. */
  emptyFirstColumn?: boolean;
}

/** The format of one tool's model files. */
export interface ModelFormat {
  name: string;
  recognises(text: string): boolean;
  parse(text: string, file: string, warn: Warn, statistics?: JforestsStatistics): Omit<LoadedModel, 'tool'>;
}

export function damaged(file: string, cause: string): InputError {
  return new InputError(`the model is damaged or cut short: ${cause}`, { file });
}

export function numberOf(text: string | undefined, what: string, file: string): number {
  const value = parseDecimal(text?.trim() ?? '');
  if (value !== undefined) return value;
  throw damaged(file, `expected a finite number for ${what}, found ${text === undefined ? 'none' : quoted(text)}`);
}

export function numbersOf(text: string | undefined, what: string, file: string): number[] {
  if (text === undefined) throw damaged(file, `${what} is absent`);
  return (text.match(/\S+/g) ?? []).map((word) => numberOf(word, what, file));
}

/** Features known only by their numbers, from 1. `partial` says that the data may have more. */
export function numberedColumns(count: number, partial: boolean, file: string): ModelColumns {
  if (!Number.isInteger(count) || count < 1 || count > MAX_FEATURE)
    throw damaged(file, `it has ${count} features, and the limits are 1 and ${MAX_FEATURE}`);
  return { features: Array.from({ length: count }, (_, f) => String(f + 1)), normalisation: 'none', partial };
}

/** Infers the features from those that the trees use, for a file that does not say how many there were. */
export function columnsUsed(trees: readonly Tree[], file: string): ModelColumns {
  let most = 0;
  for (const tree of trees) for (const feature of tree.feature) most = Math.max(most, feature);
  return numberedColumns(most + 1, true, file);
}

/** Makes a linear model from `number:weight` pairs. Number 0 is the intercept. */
export function linearFromPairs(text: string, file: string): LinearModel {
  const pairs = new Map<number, number>();
  for (const word of text.match(/\S+/g) ?? []) {
    const [, number, weight] = /^(\d+):(.*)$/.exec(word) ?? [];
    if (!number || pairs.has(Number(number)))
      throw damaged(file, `expected a new number:weight, found ${quoted(word)}`);
    pairs.set(Number(number), numberOf(weight, `the weight of feature ${number}`, file));
  }
  const columns = numberedColumns(
    [...pairs.keys()].reduce((a, b) => Math.max(a, b), 0),
    true,
    file,
  );
  const weights = columns.features.map((_, f) => pairs.get(f + 1) ?? 0);
  return { kind: 'linear', ...columns, base: pairs.get(0) ?? 0, weights };
}

export interface TreeSplit<Node> {
  feature: number;
  threshold: number;
  left: Node;
  right: Node;
  missing?: Direction;
}

/** Converts linked nodes to a tree of parallel arrays. `open` returns a node's leaf value or its split. */
export function flattenTree<Node>(root: Node, open: (node: Node) => number | TreeSplit<Node>, file: string): Tree {
  const splits: TreeSplit<Node>[] = [];
  const tree: Tree = { feature: [], threshold: [], left: [], right: [], leaves: [] };
  const seen = new Set<Node>();
  function place(node: Node): number {
    if (seen.has(node)) throw damaged(file, 'a tree reaches one of its nodes twice');
    seen.add(node);
    const opened = open(node);
    return typeof opened === 'number' ? ~(tree.leaves.push(opened) - 1) : splits.push(opened) - 1;
  }
  place(root);
  for (const { feature, threshold, left, right } of splits) {
    tree.feature.push(feature);
    tree.threshold.push(threshold);
    tree.left.push(place(left));
    tree.right.push(place(right));
  }
  return splits.some(({ missing }) => missing)
    ? { ...tree, missing: splits.map(({ missing }) => missing ?? null) }
    : tree;
}
