// This folder writes shell completion scripts. This file lists the completions for each place in a command line.

import { flagName } from '../../base/names.ts';
import type { OptionDeclaration } from '../../notation/options.ts';
import { everyCommand } from '../../notation/resolve-options.ts';
import { catalogues } from '../../operations/catalogues.ts';
import type { Command } from '../command.ts';

export interface Completable {
  name: string;
  load(): Promise<{ command: Command }>;
}

/**
 * A place is a command and the word before the cursor, "retrieve -m", or "retrieve -" for the flags themselves.
 * Before any command it is "whippet". File names are offered at every place that is not listed.
 */
export type Offers = Map<string, readonly string[]>;

/** The catalogue whose names an option takes, by the option's key. */
const NAMED_BY: Readonly<Record<string, string>> = {
  model: 'models',
  sample: 'models',
  measure: 'measures',
  expand: 'expansions',
  proximity: 'proximity',
  method: 'fusion',
  feature: 'features',
  learner: 'learners',
  format: 'formats',
};

export async function offersOf(commands: readonly Completable[]): Promise<Offers> {
  const names = await catalogueNames();
  const commandNames = commands.map(({ name }) => name);
  const offers: Offers = new Map([
    ['whippet', [...commandNames, 'help']],
    ['whippet -', ['--help', '--version']],
    ['help help', commandNames],
  ]);
  for (const [kind, words] of names) offers.set(`list ${kind}`, words);
  for (const { name, load } of commands) {
    const { options, firstWords, takeOver } = (await load()).command;
    const declarations = takeOver ? [] : Object.entries<OptionDeclaration>({ ...options, ...everyCommand });
    offers.set(`${name} -`, [...declarations.map(([key]) => `--${flagName(key)}`), '--help']);
    if (firstWords) offers.set(`${name} ${name}`, firstWords);
    for (const [key, { type, short, choices }] of declarations) {
      if (type === 'switch' || type === 'path') continue;
      const words = choices ?? names.get(NAMED_BY[key]) ?? (type === 'text' ? undefined : []);
      if (!words) continue;
      offers.set(`${name} --${flagName(key)}`, words);
      if (short) offers.set(`${name} -${short}`, words);
    }
  }
  return offers;
}

async function catalogueNames(): Promise<Map<string, string[]>> {
  const names = new Map<string, string[]>();
  for (const { name, load } of catalogues) {
    const words = (await load()).flatMap((entry) => [entry.name, ...(entry.aliases ?? [])]);
    // A plug-in chooses its own names, and these go into a script.
    names.set(name, [...new Set(words.filter((word) => /^[\w.-]+$/.test(word)))]);
  }
  return names;
}
