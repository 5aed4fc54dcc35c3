// The keys of a stage, from which both its checks and the JSON Schema derive.
import { InputError } from '../../base/errors.ts';
import { didYouMean } from '../../base/names.ts';
import { listed, quoted } from '../../base/phrases.ts';
import { checkValue, type Parameter } from '../../notation/parameters.ts';

/** `texts` is one or a list. So is `notations`, whose items may hold commas. `systems` has names or lists of stages. */
export type Key = Parameter | { holds: 'text' | 'texts' | 'notations' | 'words' | 'systems' | 'model'; about: string };
export type Keys = Readonly<Record<string, Key>>;

export const depthKey = (about: string): Key => ({ default: 1000, integer: true, min: 1, about });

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
  const spelling = (key: string) => key.toLowerCase().replace(/[-_\s]/g, '');
  return names.find((name) => spelling(name) === spelling(typed));
}

/** Entries under their declared names. Those without a value are left out. */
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

/** A config's scalars are text, and a program's have their types. Both are taken. */
export function checkKey(name: string, key: Key, value: unknown): unknown {
  const text = (item: unknown): string => {
    if (['string', 'number', 'boolean'].includes(typeof item) && item !== '') return String(item);
    const many = 'holds' in key && key.holds !== 'text';
    const hint = entriesOf(item) ? ' Parameters go in brackets, as in BM25(b=0.4).' : '';
    throw new InputError(`expected ${many ? 'a value or a list of values' : 'one value'}.${hint}`);
  };
  if (!('holds' in key)) {
    const isSwitch = typeof key.default === 'boolean';
    return checkValue(
      name,
      key,
      isSwitch
        ? text(value)
            .replace(/^(yes|on)$/i, 'true')
            .replace(/^(no|off)$/i, 'false')
        : text(value),
    );
  }
  if (key.holds === 'model') return value;
  if (key.holds === 'text' || (key.holds === 'words' && !Array.isArray(value))) return text(value);
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (items.length === 0) throw new InputError('the list is empty');
  if (key.holds === 'systems') return items.map((item) => (Array.isArray(item) ? item : text(item)));
  return key.holds === 'notations' ? rejoined(items.map(text)) : items.map(text);
}

/** YAML cuts `[BM25(k1=1,b=0.4), PL2]` at every comma. */
function rejoined(pieces: readonly string[]): string[] {
  const items: string[] = [];
  const isOpen = (item: string) => {
    const bare = item.replace(/"[^"]*"/g, '');
    return bare.split('(').length > bare.split(')').length;
  };
  for (const piece of pieces) items.push(isOpen(items.at(-1) ?? '') ? `${items.pop()},${piece}` : piece);
  return items;
}
