// Checks the keys of one declaration in a plug-in, and wraps its functions so that their errors name the plug-in's
// file.
import { InputError } from '../base/errors.ts';
import { didYouMean } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import type { Declaration, ParameterSet } from '../notation/parameters.ts';
import { blameScript } from './modules/blame.ts';
import { parameterFault } from './parameters.ts';
import { describeValue, isPlainObject } from './values.ts';

/** Where a declaration comes from. */
export interface PluginOrigin {
  /** The plug-in's path as the user gave it. */
  file: string;
  /** The paths of the plug-in's modules, with its own first. */
  paths: readonly string[];
  hash: string;
  /** The hash that whippet 0.1.0 gave a plug-in with term filters. */
  firstHash?: string;
}

/** The properties that every kind of declaration has. */
export interface Heading extends Declaration {
  source: string;
}

/** A plug-in's function, wrapped so that its errors name the file. */
export type Guarded = (...given: unknown[]) => unknown;

const NAME = /^[A-Za-z]\w*$/;
const COMMON = ['name', 'aliases', 'about', 'source'];

/** One unchecked declaration of a plug-in. Every error from it, at loading or later, names the plug-in's file. */
export class Declared {
  private readonly object: Record<string, unknown>;
  readonly name: string;

  constructor(
    readonly origin: PluginOrigin,
    private readonly noun: string,
    value: unknown,
  ) {
    const { file } = origin;
    if (!isPlainObject(value))
      throw new InputError(`each ${noun} must be an object with a name, and one is ${describeValue(value)}`, { file });
    if (typeof value.name !== 'string' || !NAME.test(value.name)) {
      const rule = 'a name of letters, digits and _ that starts with a letter';
      throw new InputError(`each ${noun} needs ${rule}, and one has ${describeValue(value.name)}`, { file });
    }
    this.object = value;
    this.name = value.name;
  }

  fault(cause: string): InputError {
    return new InputError(`the ${this.noun} ${this.name} ${cause}`, { file: this.origin.file });
  }

  blame(error: unknown): InputError {
    if (error instanceof InputError) return error;
    return blameScript(error, this.origin.file, this.origin.paths, `the ${this.noun} ${this.name} failed: `);
  }

  /**
   * Checks the keys that all kinds share, and refuses any others that are not in `keys`. The name must not be in
   * `taken`.
   */
  heading(keys: readonly string[], taken: readonly { name: string; aliases?: readonly string[] }[]): Heading {
    const known = [...COMMON, ...keys];
    for (const key of Object.keys(this.object).filter((each) => !known.includes(each)))
      throw this.fault(`has the unknown key ${quoted(key)}.${didYouMean(key, known) || ` It takes ${listed(known)}.`}`);
    const isNames = (value: unknown) => Array.isArray(value) && value.every((each) => NAME.test(each));
    const aliases = this.optional<string[]>('aliases', 'a list of names', isNames) ?? [];
    const used = new Set(
      taken.flatMap(({ name, aliases = [] }) => [name, ...aliases]).map((name) => name.toLowerCase()),
    );
    const clash = [this.name, ...aliases].find((name) => used.has(name.toLowerCase()));
    if (clash) throw this.fault(`cannot be added, because the name ${clash} is taken. Choose another.`);
    const about = this.typed('about', 'string') ?? `a plug-in's ${this.noun}`;
    return {
      name: this.name,
      aliases,
      about,
      source: this.typed('source', 'string') ?? 'plug-in',
      parameters: this.parameters(),
    };
  }

  has(key: string): boolean {
    return this.object[key] !== undefined;
  }

  optional<T>(key: string, expected: string, fits: (value: unknown) => boolean): T | undefined {
    const value = this.object[key];
    if (value === undefined || fits(value)) return value as T | undefined;
    throw this.fault(`must have ${expected} for ${key}, not ${describeValue(value)}`);
  }

  typed<T extends 'string' | 'boolean'>(key: string, type: T) {
    const expected = type === 'string' ? 'text' : 'true or false';
    return this.optional<T extends 'string' ? string : boolean>(key, expected, (value) => typeof value === type);
  }

  choice<const T extends string>(key: string, choices: readonly T[]): T | undefined {
    return this.optional(key, listed(choices, 'or'), (value) => choices.includes(value as T));
  }

  method(key: string): Guarded {
    const method = this.optional<Guarded>(key, 'a function', (value) => typeof value === 'function');
    if (!method) throw this.fault(`needs a function ${key}`);
    return this.guard(method.bind(this.object), key);
  }

  optionalMethod(key: string): Guarded | undefined {
    return this.has(key) ? this.method(key) : undefined;
  }

  /** `from` names the method that returned the function. */
  guard(returned: unknown, from: string): Guarded {
    if (typeof returned !== 'function') throw this.wrong(from, 'a function', returned);
    return (a, b, c, d) => {
      try {
        return returned(a, b, c, d);
      } catch (error) {
        throw this.blame(error);
      }
    };
  }

  /** Wraps a function that must return finite numbers. `where` describes its arguments for the error message. */
  numeric<A, B>(returned: unknown, from: string, where: (a: A, b: B) => string): (a: A, b?: B) => number {
    const guarded = this.guard(returned, from);
    return (a, b) => {
      const value = guarded(a, b);
      if (Number.isFinite(value)) return value as number;
      throw this.fault(`gives ${describeValue(silenced(value))} ${where(a, b as B)}, where a finite number is needed`);
    };
  }

  wrong(from: string, expected: string, value: unknown): InputError {
    return this.fault(`must return ${expected} from ${from}, and returned ${describeValue(silenced(value))}`);
  }

  private parameters(): ParameterSet {
    const given = this.optional<Record<string, object>>('parameters', 'an object', isPlainObject) ?? {};
    const entries = Object.entries(given);
    for (const [i, [key, parameter]] of entries.entries()) {
      const isRepeat = entries.slice(0, i).some(([other]) => other.toLowerCase() === key.toLowerCase());
      const fault =
        NAME.test(key) && !isRepeat ? parameterFault(parameter) : 'needs a distinct name of letters, digits and _';
      if (fault) throw this.fault(`has a parameter ${quoted(key)} that ${fault}`);
    }
    return Object.fromEntries(entries.map(([key, each]) => [key, { about: key, ...each }])) as ParameterSet;
  }
}

/** A promise that we refuse may be rejected later. Handling that here prevents a second error message. */
function silenced(value: unknown): unknown {
  if (value instanceof Promise) value.catch(() => {});
  return value;
}

/** The built-in lists are read-only to all but plug-ins. */
export function extend<T>(list: readonly T[], declaration: T, place = list.length): void {
  (list as T[]).splice(place, 0, declaration);
}
