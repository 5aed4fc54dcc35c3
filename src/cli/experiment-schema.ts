// The JSON Schema of an experiment's file, from the declarations that check it.

import { flagName } from '../base/names.ts';
import type { OptionDeclaration, OptionSet } from '../notation/options.ts';
import { collectionOptions } from '../operations/run/collections.ts';
import { ownIndexOptions } from '../operations/run/options.ts';
import { isStructured, type StageKey } from '../pipeline/stages/keys.ts';
import { stageKinds } from '../pipeline/stages/list.ts';
import { command as run } from './commands/run.ts';
import type { CommandEntry } from './commands.ts';
import { configurableOptions, sharedKeys } from './config/keys.ts';

type Schema = Record<string, unknown>;

const TEXT = { type: 'string' };
const SCALAR = { type: ['string', 'number'] };
const STAGES = { $ref: '#/definitions/stages' };

const oneOrMore = (item: Schema) => ({ anyOf: [item, { type: 'array', items: item }] });
const closed = (properties: Schema, required?: string[]) => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});

/** Keys have their spelling as flags. Other commands' sections are allowed, and not described. */
export function experimentSchema(commands: readonly CommandEntry[]): Schema {
  const options = configurableOptions(run);
  const own = optionSchemas(options);
  const displayNames = { type: 'object', additionalProperties: SCALAR };
  own['display-name'] = { anyOf: [displayNames, own['display-name']], description: options.displayName.about };
  const shared = sharedKeys(run)
    .map(flagName)
    .filter((key) => key in own);
  const index = { anyOf: [TEXT, closed(optionSchemas(ownIndexOptions))], description: "the system's own index" };
  const fitOn = { ...TEXT, description: 'the collection to fit on; the others are only tested on' };
  const systems = {
    type: 'object',
    description: 'named systems, of which the first is the baseline',
    minProperties: 1,
    additionalProperties: { anyOf: [STAGES, closed({ index, 'fit-on': fitOn, stages: STAGES }, ['stages'])] },
  };
  const collections = {
    type: 'object',
    description: "named collections, each a folder such as BEIR's or its own keys; every system runs on each",
    minProperties: 1,
    additionalProperties: { anyOf: [TEXT, closed(optionSchemas(collectionOptions))] },
  };
  const stages = stageKinds.map(({ name, keys }) => {
    const given = Object.entries(keys).filter(([, key]) => key.type !== 'model');
    return closed(
      Object.fromEntries(given.map(([each, key]) => [flagName(each), { ...keySchema(key), description: key.about }])),
      [name],
    );
  });
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'A whippet experiment',
    ...closed({
      $schema: TEXT,
      ...Object.fromEntries(commands.map(({ name }) => [name, { description: `keys for whippet ${name}` }])),
      ...Object.fromEntries(shared.map((key) => [key, own[key]])),
      index: { ...own.index, type: ['string', 'object'] },
      measures: own.measure,
      plugins: own.plugin,
      'display-names': own['display-name'],
      systems,
      collections,
      run: closed({ ...own, systems, collections }),
    }),
    definitions: { stages: { type: 'array', minItems: 1, items: { anyOf: stages } } },
  };
}

function optionSchemas(options: OptionSet): Record<string, Schema> {
  return Object.fromEntries(
    Object.entries(options).map(([key, option]) => [
      flagName(key),
      { ...optionSchema(option), description: option.about, default: option.default },
    ]),
  );
}

function optionSchema({ type, choices, min: minimum, max: maximum, repeat }: OptionDeclaration): Schema {
  if (type === 'switch') return { type: 'boolean' };
  if (type === 'integer' || type === 'number') return { type, minimum, maximum };
  const single = choices ? { enum: choices } : type === 'path' ? TEXT : SCALAR;
  return repeat || type === 'names' ? oneOrMore(single) : single;
}

function keySchema(key: StageKey): Schema {
  if (!isStructured(key)) return optionSchema(key);
  return key.type === 'words' ? oneOrMore(SCALAR) : { type: 'array', minItems: 2, items: { anyOf: [TEXT, STAGES] } };
}
