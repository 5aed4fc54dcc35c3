// The front translates Terrier's properties into a few of an operation's options. These functions complete them for
// calling the operation, and format them as the equivalent whippet command for --print-command.
import { type ParseArgsConfig, parseArgs } from 'node:util';
import { InputError } from '../base/errors.ts';
import { flagName } from '../base/names.ts';
import type { OptionDeclaration, OptionSet, OptionValues } from '../notation/options.ts';
import { resolveOptions } from '../notation/resolve-options.ts';

/** The options that a translation sets. A number may be left as the text that the user typed. */
export type ChosenOptions<O extends OptionSet> = { [K in keyof O]?: OptionValues<O>[K] | TypedNumber<O[K]> };
type TypedNumber<D> = D extends { type: 'integer' } ? string : never;

/** Checks the chosen options as their flags would be checked, and gives all the others their defaults. */
export function withDefaults<O extends OptionSet>(declarations: O, chosen: ChosenOptions<O>): OptionValues<O> {
  const given = textsOf(declarations, chosen).map(
    ([key, texts]) => [key, { subject: `--${flagName(key)}`, texts }] as const,
  );
  return resolveOptions(declarations, new Map(given));
}

/** The whippet command with these options and files, quoted for a POSIX shell. */
export function commandLine<O extends OptionSet>(
  name: string,
  declarations: O,
  chosen: ChosenOptions<O>,
  files: readonly string[] = [],
): string {
  const flags = textsOf(declarations, chosen).flatMap(([key, texts]) =>
    texts.flatMap((text) => flagWords(key, declarations[key], text)),
  );
  return `whippet ${[name, '--no-config', ...flags, ...files.map(operand)].map(shellWord).join(' ')}\n`;
}

export function shellWord(word: string): string {
  return /^[\w./:,=+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Parses the flags of a program that comes with Terrier, such as trec_eval. */
export function parseToolFlags<O extends NonNullable<ParseArgsConfig['options']>>(
  words: readonly string[],
  options: O,
  usage: string,
) {
  try {
    return parseArgs({ args: [...words], options, allowPositionals: true });
  } catch (error) {
    throw new InputError(`${(error as Error).message.split(/\.\s/)[0]}; ${usage}`);
  }
}

/** Prefixes a path that starts with a dash, so that it is not read as a flag. */
function operand(path: string): string {
  return /^-./.test(path) ? `./${path}` : path;
}

/** Each option that is set, with one text for each time that its flag would be given. */
function textsOf(declarations: OptionSet, chosen: object): [string, string[]][] {
  return Object.entries(chosen).flatMap(([key, value]): [string, string[]][] => {
    if (value === undefined || value === false) return [];
    const texts = [value].flat().map(String);
    return [[key, declarations[key].type === 'names' ? [texts.join(',')] : texts]];
  });
}

function flagWords(key: string, { type, short, min }: OptionDeclaration, text: string): string[] {
  const long = `--${flagName(key)}`;
  const flag = short ? `-${short}` : long;
  if (type === 'switch') return [flag];
  // A value that may be negative is joined to its flag, so that it does not look like another flag.
  return type === 'number' && min === undefined ? [`${long}=${text}`] : [flag, text];
}
