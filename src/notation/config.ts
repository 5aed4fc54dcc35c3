// The values in a config file, and how they are read as options.
import { InputError } from '../base/errors.ts';
import { sameName } from '../base/names.ts';

/** Scalars are text, as flags are, in whatever language the file was written. */
export type ConfigValue = string | null | ConfigValue[] | ConfigMap;
export type ConfigMap = Map<string, ConfigValue>;

/** The config file in use, for a command that reads more from it than flags. */
export interface Config {
  file: string;
  /** The values of the command's `structuredKeys`, which it must check itself. */
  structured: ConfigMap;
  /** The keys that only other commands take: "model", "index.stemmer". */
  unused: string[];
  /** Reads a path as relative to the file. */
  resolvePath(path: string): string;
}

import type { OptionDeclaration } from './options.ts';
import { type GivenOption, switchText } from './resolve-options.ts';

/** A config's value as the flags that it stands for. */
export function givenOption(
  subject: string,
  declaration: OptionDeclaration,
  value: ConfigValue,
  resolvePath: Config['resolvePath'],
): GivenOption {
  const texts = occurrences(subject, declaration, value).map((text) => {
    if (declaration.type === 'switch') return switchText(text);
    const isPath = declaration.type === 'path' && !declaration.words?.some((word) => sameName(word, text));
    return isPath ? resolvePath(text) : text;
  });
  return { subject, texts };
}

/** A list stands for a repeated flag, and `{ b: 0.4 }` for a repeated flag that takes `b=0.4`. */
function occurrences(subject: string, { type, repeat }: OptionDeclaration, value: ConfigValue): string[] {
  if (value instanceof Map && repeat && type === 'text') {
    return [...value].map(([key, item]) => `${key}=${Array.isArray(item) ? `[${item.map(text)}]` : text(item)}`);
  }
  return Array.isArray(value) ? value.map(text) : [text(value)];

  function text(item: ConfigValue): string {
    if (typeof item === 'string') return item;
    throw new InputError(
      `${subject} must be ${repeat || type === 'names' ? 'a value or a list of values' : 'one value'}`,
    );
  }
}
