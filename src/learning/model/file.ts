// Writes, parses and validates whippet's model files, which are JSON with a format version and a checksum.
import { InputError, type Warn } from '../../base/errors.ts';
import { NORMALISATIONS } from '../../formats/letor/dataset.ts';
import { writeOutput } from '../../storage/output.ts';
import { sha256 } from '../../storage/sha256.ts';
import type { LearnedModel } from './model.ts';

export const MODEL_FORMAT = 'whippet-model';
/** Version 2 adds a linear part to trees. A model without one is written as version 1, which every release reads. */
const VERSIONS: readonly unknown[] = [1, 2];

type Fields = Record<string, unknown>;
type Check = (value: unknown) => boolean;

/** JSON with a line for each key and each tree. */
export function modelText(model: LearnedModel): string {
  const version = model.kind === 'trees' && model.linear ? 2 : 1;
  const fields = { format: MODEL_FORMAT, version, checksum: checksumOf(model), ...model };
  const lines = Object.entries(fields).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (key !== 'trees' || model.kind !== 'trees') return `  "${key}": ${JSON.stringify(value)}`;
    return `  "trees": [\n${model.trees.map((tree) => `    ${JSON.stringify(tree)}`).join(',\n')}\n  ]`;
  });
  return `{\n${lines.join(',\n')}\n}\n`;
}

export function writeModel(path: string | undefined, model: LearnedModel): Promise<void> {
  return writeOutput(path, [modelText(model)]);
}

/** A model without a checksum is taken as it is, since the first release wrote none. */
export function parseModel(text: string, file: string, warn: Warn): LearnedModel {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new InputError(`expected a model as JSON: ${(error as Error).message}`, { file });
  }
  const { format, version, checksum, ...model } = isObject(parsed) ? parsed : ({} as Fields);
  if (format !== MODEL_FORMAT) throw new InputError('this is not a model that ltr-train wrote', { file });
  if (!VERSIONS.includes(version)) {
    const cause = `the model has format version ${JSON.stringify(version)}, and this whippet reads versions ${VERSIONS.join(' and ')}`;
    throw new InputError(`${cause}. Upgrade whippet, or train again.`, { file });
  }
  const checked = checkModel(model, file);
  if (checksum !== undefined && checksum !== checksumOf(checked)) {
    const advice = 'Restore it or train again. If you edited it yourself, remove its "checksum" key.';
    warn(`${file}: the model does not match its checksum, so it has changed since it was trained. ${advice}`);
  }
  return checked;
}

/** The checksum covers values and not text, so spacing, the order of keys and the form of numbers may change. */
function checksumOf(model: LearnedModel): string {
  const sorted = (_: string, value: unknown) =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return `sha256:${sha256(JSON.stringify(model, sorted))}`;
}

/** Throws if the model could not be scored, as with a wrong type, a feature out of range or a tree with a loop. */
export function checkModel(model: object, file: string): LearnedModel {
  const fault = findFault(model as Fields);
  if (fault) throw new InputError(`the model is damaged: ${fault} is absent or not valid`, { file });
  return model as LearnedModel;
}

function findFault(model: Fields): string | undefined {
  const width = Array.isArray(model.features) ? model.features.length : 0;
  const common = firstInvalidKey(model, {
    kind: oneOf('linear', 'trees'),
    features: listOf((name) => typeof name === 'string', Math.max(1, width)),
    normalisation: oneOf(...NORMALISATIONS),
    partial: oneOf(undefined, true, false),
    base: Number.isFinite,
  });
  if (common) return common;
  if (model.kind === 'linear') {
    return firstInvalidKey(model, {
      weights: listOf(Number.isFinite, width),
      means: optional(listOf(Number.isFinite, width)),
      deviations: optional(listOf((value) => Number.isFinite(value) && value !== 0, width)),
    });
  }
  const own = firstInvalidKey(model, {
    comparison: oneOf('<=', '<'),
    precision: oneOf('float64', 'float32'),
    sum: oneOf(undefined, 'float64', 'float32'),
    linear: optional((part) => isObject(part) && [part.weights, part.shares].every(listOf(Number.isFinite, width))),
    trees: listOf(isObject),
  });
  if (own) return own;
  for (const [t, tree] of (model.trees as Fields[]).entries()) {
    const fault = treeFault(tree, width);
    if (fault) return `${fault} of tree ${t + 1}`;
  }
  return undefined;
}

function treeFault(tree: Fields, width: number): string | undefined {
  const splits = Array.isArray(tree.feature) ? tree.feature.length : 0;
  const within = (value: unknown, from: number, end: number) =>
    typeof value === 'number' && Number.isInteger(value) && value >= from && value < end;
  const children = listOf((child, at) => within(child, at + 1, splits) || within(child, ~splits, 0), splits);
  const directions = optional(listOf(oneOf('left', 'right', null), splits));
  return firstInvalidKey(tree, {
    feature: listOf((feature) => within(feature, 0, width)),
    threshold: listOf(Number.isFinite, splits),
    left: children,
    right: children,
    leaves: listOf(Number.isFinite, splits + 1),
    missing: directions,
    zero: directions,
    gain: optional(listOf(Number.isFinite, splits)),
    counts: optional(listOf((count) => within(count, 0, Infinity), splits + 1)),
  });
}

function firstInvalidKey(fields: Fields, checks: Record<string, Check>): string | undefined {
  const key = Object.keys(checks).find((each) => !checks[each](fields[each]));
  return key && `"${key}"`;
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function oneOf(...allowed: unknown[]): Check {
  return (value) => allowed.includes(value);
}

function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

function listOf(check: (item: unknown, at: number) => boolean, length?: number): Check {
  return (value) => Array.isArray(value) && value.length === (length ?? value.length) && value.every(check);
}
