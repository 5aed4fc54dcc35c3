// Encodes topics with the model that encoded an index's documents.
import { InputError } from '../../base/errors.ts';
import { findModel, findRecordedEncoder, type LocalModel } from '../../encoders/model-folder.ts';
import { formatExpanded, splitExpanded } from '../../formats/topics/expanded-text.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Contents } from '../../index/format/manifest.ts';

/** Hashing a model takes a while, and an open index's contents never change. */
const recordedEncoders = new WeakMap<Contents, LocalModel>();

/** The index's encoder. `name` gives its new place, or an encoder for an index that records none. */
export function queryEncoder(contents: Contents, name?: string): LocalModel | undefined {
  const { encoder } = contents;
  if (name !== undefined) return encoder ? findRecordedEncoder(encoder, name) : findModel(name);
  if (encoder && !recordedEncoders.has(contents)) recordedEncoders.set(contents, findRecordedEncoder(encoder));
  return recordedEncoders.get(contents);
}

/** The topic's own vector, or else that of its text. `model` may be left out if the index records it. */
export async function queryVector(contents: Contents, topic: Topic, model?: LocalModel): Promise<Float32Array> {
  const vector = topic.vector ? Float32Array.from(topic.vector) : await encode(topic, model ?? queryEncoder(contents));
  const dimensions = contents.embeddings?.dimensions;
  if (vector.length !== dimensions)
    throw new InputError(
      `the vector of topic ${topic.id} has ${vector.length} dimensions, and the index's have ${dimensions}.`,
    );
  if (!vector.every(Number.isFinite))
    throw new InputError(`the vector of topic ${topic.id} holds a value that is not finite.`);
  return vector;
}

/** Gives each topic its SPLADE weights, unless it has weighted terms already. */
export async function withSpladeWeights(contents: Contents, topics: readonly Topic[], name?: string) {
  const { spladeEncoder, wholeWeight } = await import('../../encoders/splade.ts');
  const encoded: Topic[] = [];
  let model: LocalModel | undefined;
  for (const topic of topics) {
    const { original, weights: given } = splitExpanded(topic.text);
    if (!given) model ??= queryEncoder(contents, name);
    if (given || !model) {
      encoded.push(topic);
      continue;
    }
    const weights = original.trim() ? (await (await spladeEncoder(model))(original, 'query')).weights : [];
    const whole = [...weights].map(([term, weight]) => [term, wholeWeight(weight)] as const);
    encoded.push({ ...topic, text: formatExpanded(new Map(whole.filter(([, weight]) => weight > 0)), original) });
  }
  return encoded;
}

async function encode({ id, text }: Topic, model: LocalModel | undefined): Promise<Float32Array> {
  if (!model)
    throw new InputError(
      `topic ${id} has no vector, and the index records no encoder. Give each topic a "vector", or name the model with --encoder.`,
    );
  const { denseEncoder } = await import('../../encoders/dense.ts');
  return (await (await denseEncoder(model))(splitExpanded(text).original, 'query')).vector;
}
