// Reads the key `collections` of an experiment's config, and makes an experiment of each collection.
import { InputError, type Warn } from '../../base/errors.ts';
import { sameName } from '../../base/names.ts';
import { isCollection } from '../../formats/collections/find.ts';
import type { Config, ConfigValue } from '../../notation/config.ts';
import type { OptionSet } from '../../notation/options.ts';
import { resolveOptions } from '../../notation/resolve-options.ts';
import { checkNames, type Experiment } from '../../pipeline/experiment/experiment.ts';
import { atKey, KeyError } from '../../pipeline/stages/keys.ts';
import { MEAN_COLUMN } from '../../report/tables/layout.ts';
import { checkSplit } from '../options/folds.ts';
import { experimentOf, experimentOptions, givenKeys, type Options } from './options.ts';

/** One table compares all the collections, so these are the same for each. */
const COMMON_KEYS = ['measure', 'test', 'correction', 'alpha', 'trials', 'unjudgedAt', 'stats', 'title'];

/** The keys that a collection may set for itself. It takes the others, and any that it leaves out, from the top level. */
export const collectionOptions: OptionSet = Object.fromEntries(
  Object.entries(experimentOptions).filter(([key]) => !COMMON_KEYS.includes(key)),
);

/** Without the key `collections` there is one experiment, which has no collection's name. */
export async function experimentsOf(options: Options, config: Config, warn: Warn): Promise<Experiment[]> {
  const given = config.structured.get('collections');
  if (given === undefined) return [experimentOf(options, config, warn)];
  const place = `${config.file}: collections`;
  if (!(given instanceof Map) || given.size === 0)
    throw new KeyError(place, "expected names, each with a collection's folder or the keys corpus, topics and qrels");
  const names = [...given.keys()];
  checkNames(names, 'collection', place);
  if (names.some((name) => sameName(name, MEAN_COLUMN)))
    throw new KeyError(place, `${MEAN_COLUMN} is the table's last column. Give the collection another name.`);
  const experiments: Experiment[] = [];
  for (const [collection, value] of given) {
    const here = `${place}.${collection}`;
    const own = await atKey(here, () => optionsFor(value, options, config, here));
    experiments.push({ ...experimentOf(own, config, warn, names), collection });
  }
  return experiments;
}

/** A collection's folder, as its corpus or its qrels, also stands for the parts that the keys leave out. */
async function optionsFor(value: ConfigValue, common: Options, config: Config, place: string): Promise<Options> {
  const keys = typeof value === 'string' ? new Map([['corpus', value]]) : value;
  if (!(keys instanceof Map))
    throw new InputError("expected a collection's folder, or the keys corpus, topics and qrels");
  const given = new Map(givenKeys(keys, collectionOptions, config, place));
  const own = resolveOptions(experimentOptions, given);
  const replaced = [...given.keys()].flatMap((key) => [key, ...(collectionOptions[key].replaces ?? [])]);
  const overrides = Object.fromEntries(replaced.map((key) => [key, own[key as keyof Options]]));
  const whole = own.corpus.length === 1 && (await isCollection(own.corpus[0])) ? own.corpus[0] : undefined;
  if (typeof value === 'string' && whole === undefined)
    throw new InputError(
      `${own.corpus[0]} is not a collection in a known layout, such as a BEIR folder. Give the keys corpus, topics and qrels.`,
    );
  const topics = own.qrels !== undefined && (await isCollection(own.qrels)) ? own.qrels : whole;
  const options: Options = {
    ...common,
    ...(whole && { qrels: whole }),
    ...(topics && { topics: [topics] }),
    ...overrides,
  };
  const lacking = options.topics.length === 0 ? 'topics' : options.qrels === undefined && 'qrels';
  if (lacking) throw new InputError(`it needs ${lacking}`);
  if (options.corpus.length > 0 && options.index !== undefined)
    throw new InputError('corpus and index each say what is searched. Give one of them.');
  checkSplit(options);
  return options;
}
