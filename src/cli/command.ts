import type { Warn } from '../notation/errors.ts';

/** One flag. Its key in a command's `options`, in kebab-case, is both the long flag and the config key. */
export interface OptionDeclaration {
  /** A `path` in a config file is relative to that file. `names` are separated by commas. A `size` is in bytes. */
  type: 'switch' | 'text' | 'path' | 'names' | 'integer' | 'number' | 'size';
  about: string;
  short?: string;
  /** The value's name in help: "FILE". */
  value?: string;
  default?: string | number | boolean;
  required?: boolean;
  /** May be given many times, and yields a list. */
  repeat?: boolean;
  /** Matched in any letter case. */
  choices?: readonly string[];
  min?: number;
  max?: number;
  /** Values of a `path` that name no file, such as "none", and so are not made relative to a config file. */
  words?: readonly string[];
  /** A `path` that the command writes, as it does `output`. It may not name an input or another output. */
  writes?: boolean;
  /** The keys of options that contradict this one. When this flag is given, a config file's values for them lapse. */
  replaces?: readonly string[];
  /** A config file may set it only in the command's own section, as holds anyway for output, force, append and format. */
  sectionOnly?: boolean;
}

export type OptionSet = Readonly<Record<string, OptionDeclaration>>;

type Single<D extends OptionDeclaration> = D extends { choices: readonly (infer Choice)[] }
  ? Choice
  : {
      switch: boolean;
      text: string;
      path: string;
      names: string[];
      integer: number;
      number: number;
      size: number;
    }[D['type']];

type OptionValue<D extends OptionDeclaration> = D extends { repeat: true }
  ? Single<D>[]
  : D extends { required: true } | { default: unknown } | { type: 'switch' }
    ? Single<D>
    : Single<D> | undefined;

export type OptionValues<O extends OptionSet> = { [K in keyof O]: OptionValue<O[K]> };

/** Where a command's words go. Results that may go to `-o` use formats/output.ts instead. */
export interface Terminal {
  /** Writes data to stdout, exactly as it is given. */
  print(text: string): void;
  /** Writes a report for people to stdout, or to stderr where stdout holds data. Control characters are escaped. */
  show(text: string, stream?: 'stdout' | 'stderr'): void;
  /** A line of status on stderr. `--quiet` silences it. */
  say(message: string): void;
  /** A warning on stderr, which nothing silences. */
  warn: Warn;
  readonly quiet: boolean;
}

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

/** A command parses, calls one library function and prints. Every command also takes `--config`, `--plugin` and `--quiet`. */
export interface Command<O extends OptionSet = OptionSet> {
  /** The positional arguments, in commander's syntax, each with its help: `{ '<corpus...>': 'files or folders' }`. */
  arguments?: Readonly<Record<string, string>>;
  /** What the shell offers for the first argument, where that names no file. */
  firstWords?: readonly string[];
  options: O;
  /** Config keys that no flag can give, such as an experiment's systems. */
  structuredKeys?: readonly string[];
  /** The first argument, when given, names the config file. */
  configOperand?: boolean;
  /** It reads a config file only when one is named, never one that lies in the working folder. */
  namedConfigOnly?: boolean;
  /** Help that follows the summary. */
  details?: string;
  examples: readonly string[];
  /** Reads the words after the command's name itself, when there are any, and may run other commands. */
  takeOver?(words: string[], whippet: (words: string[]) => Promise<number>): Promise<number>;
  /** Resolves to the exit status where that may be other than 0. */
  run(
    operands: string[],
    options: OptionValues<O>,
    terminal: Terminal,
    config?: Config,
  ): Promise<number | undefined> | Promise<void>;
}

export function defineCommand<const O extends OptionSet>(command: Command<O>): Command<O> {
  return command;
}
