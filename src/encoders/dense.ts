// Dense encoders give one vector for a text. They are static models, or sentence-transformers bi-encoders in ONNX.
import { join } from 'node:path';
import { InputError } from '../base/errors.ts';
import { keepLoaded } from './loaded.ts';
import { type LocalModel, readConfig, stepsOf, unsupported } from './model-folder.ts';
import { promptsOf, type TextRole } from './prompts.ts';
import { openGraph } from './runtime.ts';
import { openStatic } from './static.ts';
import { ModelTokeniser } from './tokeniser.ts';

export type DenseEncoder = (text: string, role: TextRole) => Promise<{ vector: Float32Array; truncated: boolean }>;

/** The switches of older config files, and the modes that they stand for. */
const POOLING_SWITCHES: Record<string, string> = { mean_tokens: 'mean', cls_token: 'cls', max_tokens: 'max' };

export const denseEncoder = keepLoaded(async (model): Promise<DenseEncoder> => {
  const { folder, kind } = model;
  if (kind !== 'static' && kind !== 'bi-encoder')
    throw new InputError(`this is a ${kind} model, which gives no dense vectors.`, { file: model.model });
  const settings = readConfig<{ similarity_fn_name: string; truncate_dim: number }>(
    folder,
    'config_sentence_transformers.json',
  );
  if (settings.truncate_dim) throw unsupported(folder, 'it shortens its vectors with truncate_dim');
  const similarity = settings.similarity_fn_name ?? 'dot';
  if (!['dot', 'cosine'].includes(similarity)) throw unsupported(folder, `it ranks by ${similarity} distance`);
  const normalises =
    similarity === 'cosine' ||
    stepsOf(folder).some(({ type }) => type === 'Normalize') ||
    (kind === 'static' && readConfig<{ normalize: boolean }>(folder, 'config.json').normalize);
  const prompted = promptsOf(folder);
  const hasPrompt = prompted('', 'query') !== '' || prompted('', 'document') !== '';
  const embed = kind === 'static' ? openStatic(model) : await openBiEncoder(model, hasPrompt);
  return async (text, role) => {
    const { pooled, truncated } = await embed(prompted(text, role));
    const length = Math.sqrt(pooled.reduce((sum, value) => sum + value * value, 0));
    if (!Number.isFinite(length)) throw unsupported(folder, 'it gives values that are not finite');
    return { vector: Float32Array.from(pooled, (value) => (normalises && length ? value / length : value)), truncated };
  };
});

async function openBiEncoder(model: LocalModel, hasPrompt: boolean) {
  const mode = poolingMode(model.folder, hasPrompt);
  const tokeniser = new ModelTokeniser(model);
  const run = await openGraph(model, ['last_hidden_state', 'token_embeddings']);
  return async (text: string) => {
    const input = tokeniser.input(text);
    const { data, dims } = await run(input);
    if (dims.length !== 3) throw unsupported(model.folder, 'its output is not a vector for each token');
    const [, tokens, dimensions] = dims;
    const first = mode === 'lasttoken' ? (tokens - 1) * dimensions : 0;
    const pooled = Float64Array.from(data.subarray(first, first + dimensions));
    for (let row = dimensions; row < data.length && (mode === 'mean' || mode === 'max'); row += dimensions) {
      if (mode === 'mean') for (let i = 0; i < dimensions; i++) pooled[i] += data[row + i];
      else for (let i = 0; i < dimensions; i++) pooled[i] = Math.max(pooled[i], data[row + i]);
    }
    return { pooled: mode === 'mean' ? pooled.map((sum) => sum / tokens) : pooled, truncated: input.truncated };
  };
}

function poolingMode(folder: string, hasPrompt: boolean): string {
  const file = join(stepsOf(folder)[1].path, 'config.json');
  const config = readConfig<Record<string, unknown>>(folder, file);
  if (hasPrompt && config.include_prompt === false) throw unsupported(folder, 'its pooling leaves the prompt out');
  const switches = Object.keys(config).flatMap((key) =>
    config[key] ? (/^pooling_mode_(.+)/.exec(key)?.[1] ?? []) : [],
  );
  const mode = String(config.pooling_mode ?? switches.map((name) => POOLING_SWITCHES[name] ?? name));
  if (['mean', 'cls', 'max', 'lasttoken'].includes(mode)) return mode;
  throw unsupported(folder, mode ? `it pools tokens by ${mode}` : `${file} is missing, or names no pooling mode`);
}
