// A cache is a folder with one folder for each kind of result. Every file appears by rename.
//
//   KIND/KEY.entry, KIND/KEY-PART.entry   "whippet1" | SHA-256 of the name and the value | the value, by v8.serialize
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { errorCode, type Warn } from '../../base/errors.ts';
import { removeOnEarlyExit } from '../../storage/early-exit.ts';
import { isSettled, stateOf } from '../../storage/file-version.ts';

const MAGIC = Buffer.from('whippet1');
const HEADER_BYTES = MAGIC.length + 32;
const ABSENT = ['ENOENT', 'ENOTDIR'];

/** The names of all files that a cache writes, unfinished ones included. */
export const CACHE_FILE = /^[0-9a-f]{32}(-[0-9a-f]{32})?\.entry(\.[0-9a-f]{32}\.partial)?$/;

/** Results by kind and `cacheKey`. Processes may share one. A fault in it costs a warning and time, never a result. */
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
    const path = join(this.folder, kind, `${key}.entry`);
    try {
      const bytes = readFileSync(path);
      const body = bytes.subarray(HEADER_BYTES);
      if (headerOf(key, body).equals(bytes.subarray(0, HEADER_BYTES))) return deserialize(body);
      this.discard(path);
    } catch (error) {
      this.cannotRead(error);
    }
    return undefined;
  }

  /** Takes whatever `v8.serialize` does. */
  put(kind: string, key: string, value: unknown): void {
    const body = serialize(value);
    this.write(kind, `${key}.entry`, Buffer.concat([headerOf(key, body), body]));
  }

  remove(kind: string, key: string): void {
    rmSync(join(this.folder, kind, `${key}.entry`), { force: true });
  }

  /** The value under the key, which is computed and kept if there is none. */
  async remember<Value>(kind: string, key: string, compute: () => Value | Promise<Value>): Promise<Value> {
    const known = this.get<Value>(kind, key);
    if (known !== undefined) return known;
    const value = await compute();
    this.put(kind, key, value);
    return value;
  }

  /** Whether `check` passes. It is not run again while nothing writes to these files. `key` says whose they are. */
  async passes(key: string, paths: readonly string[], check: () => boolean | Promise<boolean>): Promise<boolean> {
    const files = paths.flatMap((path) => statSync(path, { bigint: true, throwIfNoEntry: false }) ?? []);
    const state = files.map(stateOf).join(' ');
    if (this.get('checks', key) === state) return true;
    const canRemember = files.every(isSettled);
    const passed = await check();
    if (passed && canRemember) this.put('checks', key, state);
    return passed;
  }

  /** For a result that grows in parts: a key to `put` one under, which no other process will use. */
  newPart(key: string): string {
    return `${key}-${uniqueName()}`;
  }

  /** All parts that were put under the key, in no order. */
  *parts<Value>(kind: string, key: string): Generator<Value> {
    let names: string[] = [];
    try {
      names = readdirSync(join(this.folder, kind));
    } catch (error) {
      this.cannotRead(error);
    }
    for (const name of names.filter((each) => each.startsWith(`${key}-`) && each.endsWith('.entry'))) {
      const value = this.get<Value>(kind, name.slice(0, -'.entry'.length));
      if (value !== undefined) yield value;
    }
  }

  private write(kind: string, name: string, bytes: Buffer): void {
    const folder = join(this.folder, kind);
    const partial = join(folder, `${name}.${uniqueName()}.partial`);
    const forget = removeOnEarlyExit(partial);
    try {
      mkdirSync(folder, { recursive: true });
      try {
        writeFileSync(partial, bytes);
        renameSync(partial, join(folder, name));
      } finally {
        rmSync(partial, { force: true });
      }
    } catch (error) {
      this.warnOnce(`cannot be written (${errorCode(error)}), so work is not kept. Use --cache DIR or --no-cache.`);
    } finally {
      forget();
    }
  }

  private discard(path: string): void {
    this.warnOnce('held a damaged entry, whose work is done again.');
    rmSync(path, { force: true });
  }

  private cannotRead(error: unknown): void {
    const code = errorCode(error) ?? 'an unknown format';
    if (!ABSENT.includes(code)) this.warnOnce(`has an entry that cannot be read (${code}), whose work is done again.`);
  }

  private warnOnce(fault: string): void {
    if (!this.warned.has(fault)) this.warn(`the cache ${this.folder} ${fault}`);
    this.warned.add(fault);
  }
}

function headerOf(key: string, body: Uint8Array): Buffer {
  return Buffer.concat([MAGIC, createHash('sha256').update(key).update(body).digest()]);
}

function uniqueName(): string {
  return randomBytes(16).toString('hex');
}

/** Such a warning concerns this machine, so it is not kept with a result. */
export function isAboutCache(warning: string): boolean {
  return warning.startsWith('the cache ');
}
