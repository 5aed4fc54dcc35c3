// Looks for a config file in the working folder.
import { existsSync } from 'node:fs';
import { InputError } from '../../base/errors.ts';
import { listed } from '../../base/phrases.ts';

const DATA = ['yaml', 'yml', 'json'];
const SCRIPTS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'];
export const CONFIG_NAMES = [
  ...DATA.map((extension) => `whippet.${extension}`),
  ...[...DATA, ...SCRIPTS].map((extension) => `whippet.config.${extension}`),
];

/** The config file in the working folder, if any. A command that finds none never loads cosmiconfig. */
export function findConfig(): string | undefined {
  const found = CONFIG_NAMES.filter((name) => existsSync(name));
  if (found.length > 1) throw new InputError(`found config files ${listed(found)}. Choose one with --config.`);
  return found[0];
}
