// SPLADE (Formal et al., 2021) weighs each term of its vocabulary by the largest log(1 + relu(logit)) over a text's tokens.
import { join } from 'node:path';
import { log1p } from '../base/math/logarithms.ts';
import { keepLoaded } from './loaded.ts';
import { readConfig, stepsOf, unsupported } from './model-folder.ts';
import { promptsOf, type TextRole } from './prompts.ts';
import { openGraph } from './runtime.ts';
import { ModelTokeniser } from './tokeniser.ts';

/** Weights are multiplied by this and rounded, in documents and in queries, as in Pyserini. */
export const SPLADE_SCALE = 100;

export const spladeEncoder = keepLoaded(async (model) => {
  const { folder } = model;
  const pooling = stepsOf(folder)[1];
  const config = pooling ? readConfig<Record<string, string>>(folder, join(pooling.path, 'config.json')) : {};
  const { pooling_strategy: strategy = 'max', activation_function: activation = 'relu' } = config;
  if (strategy !== 'max' || activation !== 'relu')
    throw unsupported(folder, `it pools by ${strategy} of ${activation}`);
  const [tokeniser, prompted] = [new ModelTokeniser(model), promptsOf(folder)];
  const run = await openGraph(model, ['logits']);
  return async (text: string, role: TextRole) => {
    const input = tokeniser.input(prompted(text, role));
    const { data, dims } = await run(input);
    if (dims.length !== 3) throw unsupported(folder, 'its output is not a logit for each token and term');
    const terms = dims[2];
    const largest = new Float32Array(terms);
    for (let row = 0; row < data.length; row += terms)
      for (let id = 0; id < terms; id++) if (data[row + id] > largest[id]) largest[id] = data[row + id];
    const weights = new Map<string, number>();
    for (let id = 0; id < terms; id++) {
      const term = largest[id] > 0 && tokeniser.token(id);
      if (term) weights.set(term, log1p(largest[id]));
    }
    return { weights, truncated: input.truncated };
  };
});

export function wholeWeight(weight: number): number {
  return Math.round(weight * SPLADE_SCALE);
}
