// Reads RankLib's models: linear models, ensembles of trees and neural networks.
import { InputError } from '../../base/errors.ts';
import { listed, quoted } from '../../base/phrases.ts';
import type { Tree, TreeModel } from '../model/model.ts';
import {
  columnsUsed,
  damaged,
  flattenTree,
  type LoadedModel,
  linearFromPairs,
  type ModelFormat,
  numberedColumns,
  numberOf,
  numbersOf,
} from './model.ts';
import type { NetworkModel } from './network.ts';

const READERS = new Map<string, (body: string, file: string, text: string) => LoadedModel['model']>([
  ['Coordinate Ascent', linearFromPairs],
  ['Linear Regression', linearFromPairs],
  ['AdaRank', weakRankers],
  ['MART', ensembles],
  ['LambdaMART', ensembles],
  ['Random Forests', ensembles],
  ['RankNet', network],
  ['LambdaRank', network],
  ['ListNet', network],
]);

export const rankLib: ModelFormat = {
  name: 'RankLib',
  recognises: (text) => /^(##|<ensemble>)/.test(text),
  parse(text, file) {
    const learner = /^##[ \t]*(.*)/.exec(text)?.[1].trim() ?? 'LambdaMART';
    const read = READERS.get(learner);
    if (!read)
      throw new InputError(`whippet reads the RankLib models ${listed([...READERS.keys()])}, not ${quoted(learner)}`, {
        file,
      });
    return { model: { ...read(text.replace(/^##.*/gm, '').trim(), file, text), learner: learner.replaceAll(' ', '') } };
  },
};

/** AdaRank's model is a weighted sum of features, in which a feature may occur many times. */
function weakRankers(body: string, file: string) {
  const sums = new Map<string, number>();
  for (const [number, weight] of body.split(/\s+/).map((word) => word.split(':')))
    sums.set(number, (sums.get(number) ?? 0) + numberOf(weight, `the weight of feature ${number}`, file));
  return linearFromPairs([...sums].map((pair) => pair.join(':')).join(' '), file);
}

interface XmlSplit {
  fields: Map<string, string>;
  left?: XmlSplit;
  right?: XmlSplit;
}

/** Averages the file's ensembles. A forest may have millions of tags, so they are scanned without building a DOM. */
function ensembles(body: string, file: string, text: string): TreeModel {
  const bags = body.split('</ensemble>').length - 1;
  const promised = Number(/^## No\. of bags = (\d+)/m.exec(text)?.[1] ?? bags);
  if (!body.endsWith('</ensemble>') || bags !== promised) throw damaged(file, 'it stops before its last </ensemble>');
  const trees: Tree[] = [];
  const open: XmlSplit[] = [];
  let weight = 1;
  for (const [, tag, attributes, content] of body.matchAll(/<(\/?\w+)([^<>]*)>([^<]*)/g)) {
    const parent = open.at(-1);
    if (tag === 'tree')
      weight = Math.fround(numberOf(/weight="(.*?)"/.exec(attributes)?.[1], "a tree's weight", file)) / bags;
    else if (tag === 'split') {
      const split: XmlSplit = { fields: new Map() };
      if (parent) parent[attributes.includes('"right"') ? 'right' : 'left'] = split;
      open.push(split);
    } else if (tag === '/split') {
      open.pop();
      if (parent && open.length === 0) trees.push(treeOf(parent, weight, file));
    } else if (tag === '/tree' && parent) throw damaged(file, `a <split> of tree ${trees.length + 1} is not closed`);
    else parent?.fields.set(tag, content);
  }
  if (trees.length === 0) throw damaged(file, 'it has no trees');
  return { kind: 'trees', ...columnsUsed(trees, file), base: 0, comparison: '<=', precision: 'float32', trees };
}

function treeOf(root: XmlSplit, weight: number, file: string): Tree {
  const open = ({ fields, left, right }: XmlSplit) => {
    const number = (tag: string) => numberOf(fields.get(tag), `<${tag}>`, file);
    if (!left || !right) return weight * Math.fround(number('output'));
    return { feature: number('feature') - 1, threshold: number('threshold'), left, right };
  };
  return flattenTree(root, open, file);
}

/** The lines give the input features, the number of hidden layers, their sizes, and then `layer neuron weights...`. */
function network(body: string, file: string): NetworkModel {
  const lines = body.split(/\s*\n\s*/).map((line) => numbersOf(line, 'a weight', file));
  const [numbers, [hidden] = []] = lines;
  const sizes = [numbers.length, ...lines.slice(2, 2 + hidden).flat(), 1];
  const weights = new Map(lines.slice(2 + hidden).map(([layer, neuron, ...own]) => [`${layer} ${neuron}`, own]));
  const weightsOf = (layer: number, neuron: number, count: number) => {
    const own = weights.get(`${layer} ${neuron}`);
    if (own?.length === count) return own;
    throw damaged(file, `expected ${count} weights for neuron ${neuron} of layer ${layer}`);
  };
  if (
    ![...numbers, ...sizes].every((each) => Number.isInteger(each) && each > 0) ||
    sizes.some((size) => size > lines.length)
  )
    throw damaged(file, 'its features or its layers are not valid');
  const bias = weightsOf(
    0,
    numbers.length,
    sizes.slice(1).reduce((a, b) => a + b),
  );
  const layers = sizes
    .slice(1)
    .map((size, layer) => Array.from({ length: sizes[layer] }, (_, from) => weightsOf(layer, from, size)));
  const columns = numberedColumns(
    numbers.reduce((a, b) => Math.max(a, b)),
    true,
    file,
  );
  return { kind: 'network', ...columns, inputs: numbers.map((number) => number - 1), layers, bias };
}
