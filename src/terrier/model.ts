// Translates trec.model and its parameters into whippet's notation for a weighting model.

import { InputError, type Warn } from '../base/errors.ts';
import { findNamed, sameName } from '../base/names.ts';
import { listed } from '../base/phrases.ts';
import { javaNumber, withoutPackage } from '../formats/terrier/java-notation.ts';
import { models } from '../models/list.ts';
import { asCall, type Call, formatCall, parseCall, withArgument } from '../notation/call.ts';
import { FIELD_KEY, type FieldKey } from './known-properties.ts';
import { javaDouble } from './notation.ts';
import type { Properties } from './properties.ts';

/** The model parameter that Terrier's -c sets. If a run's name shows its value, `label` comes before that value. */
interface Tunable {
  key: string;
  default: number;
  label?: string;
  /** The prefix of Terrier 5's controls for the model, such as `bm25` in `bm25.b`. */
  family: string;
}

const C: Tunable = { key: 'c', default: 1, label: 'c', family: 'dfr' };
const TUNABLE = new Map<string, Tunable>([
  ['BM25', { key: 'b', default: 0.75, label: 'b', family: 'bm25' }],
  ['TF_IDF', { key: 'b', default: 0.75, family: 'tf_idf' }],
  ['DirichletLM', { key: 'mu', default: 2500, family: 'dirichletlm' }],
  ['Hiemstra_LM', { key: 'lambda', default: 0.15, label: '', family: 'hiemstra_lm' }],
  ...'DFR_BM25 PL2 InL2 InB2 IFB2 In_expB2 In_expC2 BB2 LGD DFRWeightingModel'
    .split(' ')
    .map((name) => [name, C] as const),
]);
export const BM25_KEYS = ['bm25.k_1', 'bm25.k_3'] as const;
const NEGATIVE_IDF = ['BM25', 'BM25F', 'DFR_BM25'];
/** Whippet's names for the w.i, c.i and p.i properties that each field model reads. */
const PER_FIELD = new Map<string, Record<string, string>>([
  ['BM25F', { w: 'w', c: 'b' }],
  ['PL2F', { w: 'w', c: 'c' }],
  ['PerFieldNormWeightingModel', { w: 'w', c: 'c' }],
  ['ML2', { c: 'c', p: 'p' }],
  ['MDL2', { p: 'p' }],
]);

export interface ModelChoice {
  /** In whippet's notation. */
  notation: string;
  /** The model's name in Terrier 5's runs. */
  name: string;
  /** The model's name in Terrier 4.2's runs, which may include its parameter. */
  info: string;
  /** The value of -c or trec.c, if the user set one. */
  c?: number;
}

export interface ModelContext {
  properties: Properties;
  controls: ReadonlyMap<string, string>;
  /** How many fields the index has. */
  fields: number;
  /** The model is a learning feature. -c and trec.c do not apply to features. */
  isFeature?: boolean;
  version?: 4 | 5;
  warn: Warn;
}

export function modelOf(typed: string, context: ModelContext): ModelChoice {
  const { properties, controls } = context;
  const text = context.isFeature ? undefined : (controls.get('c') ?? (properties.text('trec.c') || undefined));
  const c = text === undefined ? undefined : javaNumber(controls.has('c') ? '-c' : 'trec.c', text);
  const call = known(parseCall(withoutPackage(typed).replace(/(?<=,\s*)Normalisation(?=\w)/, '')));
  const [first, ...fields] = call.arguments;
  if (call.name !== 'SingleFieldModel' || first === undefined || Array.isArray(first.value))
    return { name: formatCall(call), c, ...translate(call, c, context) };
  const inner = translate(known(asCall(first.value)), c, context);
  const notation = formatCall({ ...call, arguments: [{ value: parseCall(inner.notation) }, ...fields] });
  return { notation, name: formatCall(call), info: formatCall(call), c };
}

function known(call: Call): Call {
  if (call.name.includes('.'))
    throw new InputError(
      `trec.model names the Java class ${call.name}, which whippet cannot load. Choose one of its own models.`,
    );
  try {
    return { ...call, name: findNamed('model', models, call.name).name };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`trec.model: ${error.message}`) : error;
  }
}

function translate(given: Call, c: number | undefined, context: ModelContext): { notation: string; info: string } {
  const tunable = tunableOf(given);
  const settings = fieldSettings(given.name, context);
  if (NEGATIVE_IDF.includes(given.name)) settings.set('idf', 'terrier');
  if (given.name === 'Tf' && context.version === 5) settings.set('weighted', 'true');
  if (given.name === 'BM25')
    for (const key of BM25_KEYS)
      if (context.properties.has(key)) settings.set(key.replace('bm25.k_', 'k'), context.properties.number(key));
  if (c !== undefined && tunable) settings.set(tunable.key, c);
  else if (c !== undefined) context.warn(`${given.name} takes no parameter c, so ${c} has no effect, as in Terrier.`);
  for (const [control, value] of context.controls) {
    const [family, key] = control.split('.');
    if (key === undefined || family === 'rm3') continue;
    const perField = FIELD_KEY.test(control) && Number(key) < context.fields && PER_FIELD.get(given.name)?.[family];
    if (perField) settings.set(`${perField}.${key}`, javaNumber(control, value));
    else if (family === tunable?.family) settings.set(key.replace('_', ''), javaNumber(control, value));
    else context.warn(`the control ${control} has no effect on ${given.name}.`);
  }
  let call = given;
  for (const [key, value] of settings) {
    const clashes = given.arguments.some((argument) => sameName(argument.key ?? '', key));
    if (!clashes) call = withArgument(call, key, String(value));
    else if (key !== 'idf')
      throw new InputError(`trec.model sets ${key}, and so does another flag or property. Keep one.`);
  }
  const parts = given.name === 'DFRWeightingModel' && given.arguments.every(({ key }) => key === undefined);
  const stem = parts ? given.arguments.map(({ value }) => value).join('') : formatCall(given);
  const shown = tunable?.label !== undefined && (parts || given.arguments.length === 0);
  const suffix = shown ? tunable.label + javaDouble(Number(settings.get(tunable.key) ?? tunable.default)) : '';
  return { notation: formatCall(call), info: stem + suffix };
}

/** A composed model's parameter is that of its normalisation. */
function tunableOf({ name, arguments: parts }: Call): Tunable | undefined {
  const normalisation = name === 'DFRWeightingModel' ? String(parts[2]?.value).toUpperCase() : '';
  if (normalisation === 'B') return { key: 'b', default: 0.75, label: 'b', family: 'dfr' };
  if (normalisation === '3') return { ...C, default: 1000 };
  return normalisation === '0' ? undefined : TUNABLE.get(name);
}

function fieldSettings(model: string, { properties, fields, warn }: ModelContext): Map<string, string | number> {
  const settings = new Map<string, string | number>();
  const names = PER_FIELD.get(model);
  if (!names) return settings;
  if (fields === 0)
    throw new InputError(`${model} needs fields, and the index has none. Index again with FieldTags.process.`);
  const unused: string[] = [];
  for (const key of properties.given.keys()) {
    if (!FIELD_KEY.test(key)) continue;
    const [letter, field] = key.split('.');
    if (names[letter] && Number(field) < fields)
      settings.set(`${names[letter]}.${field}`, properties.number(key as FieldKey));
    else unused.push(key);
  }
  if (unused.length > 0)
    warn(`${model} on fields 0 to ${fields - 1} makes no use of ${listed(unused)}, as in Terrier.`);
  return settings;
}
