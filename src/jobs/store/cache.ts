// The cache: the entries that are kept from one command to the next. It has a folder for each kind of result, with files
// named KIND/KEY.entry. A result that is saved in parts has files named KIND/KEY-PART.entry.
import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { errorCode, type Warn } from '../../base/errors.ts';
import { fileVersion, isSettled, statIfPossible } from '../../storage/file-version.ts';
import { listIfPresent, remove } from '../../storage/files.ts';
import { readEntry, writeEntry } from './entry.ts';

const ENDING = '.entry';

/** Matches the names of all files that a cache writes, unfinished ones included. */
export const CACHE_FILE = /^\.?[0-9a-f]{32}(-[0-9a-f]{32})?\.entry(\.[0-9a-f]{32}\.partial)?$/;

/**
 * Results by kind and `cacheKey`. Processes may share one. When it is damaged or cannot be written, it warns and the
 * work is done again, so a command never fails because of it.
 */
export class Cache {
  readonly folder: string;
  private readonly warned = new Set<string>();

  constructor(
    folder: string,
    private readonly warn: Warn,
  ) {
    this.folder = resolve(folder);
  }

  get<Value>(kind: string, key: string): Value | undefined {
    return this.reading(() =>
      readEntry<Value>(this.pathOf(kind, key), key, () => {
        this.warnOnce('held a damaged entry, whose work is done again.');
        this.remove(kind, key);
      }),
    );
  }

  put(kind: string, key: string, value: unknown): void {
    try {
      writeEntry(this.pathOf(kind, key), key, value, { makeFolder: true });
    } catch (error) {
      const code = errorCode(error);
      // An error without a system code means that the value cannot be serialised, which is a bug.
      if (!code) throw error;
      this.warnOnce(`cannot be written (${code}), so work is not kept. Use --cache DIR or --no-cache.`);
    }
  }

  remove(kind: string, key: string): void {
    remove(this.pathOf(kind, key));
  }

  /** Returns the value under the key, computing and saving it if there is none. */
  async remember<Value>(kind: string, key: string, compute: () => Value | Promise<Value>): Promise<Value> {
    const known = this.get<Value>(kind, key);
    if (known !== undefined) return known;
    const value = await compute();
    this.put(kind, key, value);
    return value;
  }

  /** Runs a costly check of some files, unless it has passed under this key before and none of them has changed. */
  async passes(key: string, paths: readonly string[], check: () => boolean | Promise<boolean>): Promise<boolean> {
    const files = paths.flatMap((path) => statIfPossible(path) ?? []);
    const canRemember = files.every((stats) => isSettled(stats, 'cache'));
    const versions = files.map((stats) => fileVersion(stats, 'cache')).join(' ');
    if (this.get('checks', key) === versions) return true;
    const passed = await check();
    if (passed && canRemember) this.put('checks', key, versions);
    return passed;
  }

  /** For a result that is saved in parts, returns a key for one more part, which no other process will use. */
  newPart(key: string): string {
    return `${key}-${randomBytes(16).toString('hex')}`;
  }

  /** Yields all parts that were saved for the key, in no particular order. */
  *parts<Value>(kind: string, key: string): Generator<Value> {
    const names = this.reading(() => listIfPresent(join(this.folder, kind))) ?? [];
    for (const name of names.filter((each) => each.startsWith(`${key}-`) && each.endsWith(ENDING))) {
      const value = this.get<Value>(kind, name.slice(0, -ENDING.length));
      if (value !== undefined) yield value;
    }
  }

  private pathOf(kind: string, key: string): string {
    return join(this.folder, kind, key + ENDING);
  }

  private reading<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      const cause = errorCode(error) ?? 'an unknown format';
      this.warnOnce(`has an entry that cannot be read (${cause}), whose work is done again.`);
      return undefined;
    }
  }

  private warnOnce(fault: string): void {
    if (!this.warned.has(fault)) this.warn(`the cache ${this.folder} ${fault}`);
    this.warned.add(fault);
  }
}

/** Warnings are saved with a result and replayed on each hit, except these, which concern only this machine's cache. */
export function isAboutCache(warning: string): boolean {
  return warning.startsWith('the cache ');
}
