// A stage's keys are declared as options are. This file checks a stage's values against those declarations.
import { InputError } from '../../base/errors.ts';
import { didYouMean, withIse } from '../../base/names.ts';
import { listed, quoted } from '../../base/phrases.ts';
import type { GivenValues, OptionDeclaration } from '../../notation/options.ts';
import { parseOption, switchText } from '../../notation/resolve-options.ts';
import { matchingOptions } from '../../search/options.ts';

/**
 * A key whose value no flag could give. `words` is a command as one text or as a list, `systems` is a list of names or
 * of lists of stages, and `model` is a trained model.
 */
export interface StructuredKey {
  type: 'words' | 'systems' | 'model';
  about: string;
}

/** A key's `default` is not filled in, because a stage takes what it leaves out from its pipeline. */
export type StageKey = OptionDeclaration | StructuredKey;
export type StageKeys = Readonly<Record<string, StageKey>>;

/** The type of a stage with these keys, apart from the structured ones. */
export type StageValues<Keys extends StageKeys> = GivenValues<{
  [K in keyof Keys as Keys[K] extends StructuredKey ? never : K]: Extract<Keys[K], OptionDeclaration>;
}>;

export function isStructured(key: StageKey): key is StructuredKey {
  return key.type === 'words' || key.type === 'systems' || key.type === 'model';
}

export const depthKey = (about: string) => ({ ...matchingOptions.depth, about });

/** Starts the message of any InputError with the key at fault, such as `systems.ltr[2].learn`. */
export async function atKey<T>(place: string, check: () => T | Promise<T>): Promise<T> {
  try {
    return await check();
  } catch (error) {
    throw error instanceof InputError && !(error instanceof KeyError) ? new KeyError(place, error.message) : error;
  }
}

export class KeyError extends InputError {
  constructor(place: string, cause: string) {
    super(`${place}: ${cause}`);
  }
}

/** The entries of a Map or a plain object. */
export function entriesOf(value: unknown): [string, unknown][] | undefined {
  if (value instanceof Map) return [...value];
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.entries(value) : undefined;
}

/** Letter case, hyphens and underscores make no difference, as in the rest of a config. */
export function matchKey(names: readonly string[], typed: string): string | undefined {
  const spelling = (key: string) => withIse(key.toLowerCase().replace(/[-_\s]/g, ''));
  return names.find((name) => spelling(name) === spelling(typed));
}

/** Gives the entries their declared names, refuses unknown and repeated keys, and drops those without a value. */
export function knownEntries(entries: [string, unknown][], names: readonly string[], place: string) {
  const known = new Map<string, unknown>();
  for (const [typed, value] of entries) {
    const name = matchKey(names, typed);
    const hint = () => didYouMean(typed, names) || ` The keys here are ${listed(names)}.`;
    if (name === undefined) throw new KeyError(place, `there is no key ${quoted(typed)}.${hint()}`);
    if (known.has(name)) throw new KeyError(place, `${name} is given twice`);
    if (value !== null && value !== undefined) known.set(name, value);
  }
  return known;
}

/** Checks one key's value, which is text if it comes from a config file and has its own type if it comes from a program. */
export function checkKey(name: string, key: StageKey, value: unknown): unknown {
  if (key.type === 'model') return value;
  const takesList = isStructured(key) || key.repeat || key.type === 'names';
  const text = (item: unknown): string => {
    if (['string', 'number', 'boolean'].includes(typeof item) && item !== '') return String(item);
    const hint = entriesOf(item) ? ' Parameters go in brackets, as in BM25(b=0.4).' : '';
    throw new InputError(`expected ${takesList ? 'a value or a list of values' : 'one value'}.${hint}`);
  };
  if (!takesList) return parseOption(name, key, key.type === 'switch' ? switchText(text(value)) : text(value));
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (items.length === 0) throw new InputError('the list is empty');
  if (key.type === 'systems') return items.map((item) => (Array.isArray(item) ? item : text(item)));
  if (isStructured(key)) return Array.isArray(value) ? items.map(text) : text(value);
  const texts = key.type === 'text' ? rejoined(items.map(text)) : items.map(text);
  return texts.flatMap((each) => parseOption(name, key, each));
}

/** YAML splits `[BM25(k1=1,b=0.4), PL2]` at every comma, so a piece with an open bracket is joined to the next. */
function rejoined(pieces: readonly string[]): string[] {
  const items: string[] = [];
  const isOpen = (item: string) => {
    const bare = item.replace(/"[^"]*"/g, '');
    return bare.split('(').length > bare.split(')').length;
  };
  for (const piece of pieces) items.push(isOpen(items.at(-1) ?? '') ? `${items.pop()},${piece}` : piece);
  return items;
}
