// What the library's functions share: checking options against their declarations, and collecting warnings.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, type Warn } from '../base/errors.ts';
import { didYouMean } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import { withFewExamples, withoutNoteMark } from '../base/warnings.ts';
import type { Runner } from '../jobs/task.ts';
import type { OptionDeclaration, OptionSet, OptionValues } from '../notation/options.ts';
import { defaultsOf, type GivenOption, resolveOptions } from '../notation/resolve-options.ts';
import { quietContext } from '../operations/operation.ts';
import { runnerOptions, withRunner } from '../operations/options/runner.ts';
import { removeOnEarlyExit } from '../storage/early-exit.ts';
import type { Warned, WarnOptions } from './types.ts';
import { isRecord, wrongValue } from './values.ts';

/** An option that no flag could give, such as an index, is declared as null. The function checks it itself. */
type Declarations = Readonly<Record<string, OptionDeclaration | null>>;
type Values<D extends Declarations> = OptionValues<{
  [K in keyof D as D[K] extends null ? never : K]: NonNullable<D[K]>;
}>;

/** Checks the options of the function `name`, does its work, and puts the warnings on the result, each once. */
export async function call<O extends Declarations, T extends object>(
  name: string,
  declarations: O,
  given: WarnOptions,
  work: (options: Values<O>, warn: Warn) => Promise<T> | T,
): Promise<Warned<T>> {
  if (!isRecord(given)) throw wrongValue(`the options of ${name}`, 'an object', given);
  const { warn, ...rest } = given;
  if (warn !== undefined && typeof warn !== 'function') throw wrongValue('warn', 'a function', warn);
  const warnings = new Set<string>();
  const result = await work(checkOptions(name, declarations, rest), (full) => {
    const message = withFewExamples(withoutNoteMark(full));
    if (!warnings.has(message)) warn?.(message);
    warnings.add(message);
  });
  return Object.defineProperty(result, 'warnings', { value: [...warnings] }) as Warned<T>;
}

function checkOptions<O extends Declarations>(name: string, declarations: O, given: object): Values<O> {
  const known = Object.keys(declarations);
  const source = new Map<string, GivenOption>();
  for (const [key, value] of Object.entries(given)) {
    if (!known.includes(key)) {
      const advice = didYouMean(key, known) || ` It takes ${listed([...known, 'warn'])}.`;
      throw new InputError(`${name} has no option ${quoted(key)}.${advice}`);
    }
    if (value === undefined || declarations[key] === null) continue;
    const texts = [value].flat().map((each: unknown) => {
      if (['string', 'number', 'boolean'].includes(typeof each)) return String(each);
      throw wrongValue(key, 'text, a number or a boolean', each);
    });
    if (texts.length > 0) source.set(key, { subject: key, texts });
  }
  const flags = Object.entries(declarations).filter(([, declaration]) => declaration);
  return resolveOptions(Object.fromEntries(flags) as OptionSet, source) as Values<O>;
}

/** The workers end with the call, so that none keeps the caller's script alive. */
export async function withWorkers<T>(
  jobs: number | undefined,
  warn: Warn,
  use: (runner: Runner) => Promise<T>,
): Promise<T> {
  return withRunner({ ...defaultsOf(runnerOptions), jobs }, quietContext(warn), use);
}

export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'whippet-library-'));
  const forget = removeOnEarlyExit(folder);
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
    forget();
  }
}
