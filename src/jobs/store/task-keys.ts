import { createHash, type Hash } from 'node:crypto';
import { type BigIntStats, closeSync, openSync, readSync, statSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import { build } from '../../base/installation.ts';

export interface KeyedInput {
  /** The absolute paths in the input that exist. */
  paths: string[];
  /** Changes with the code, the input, and any file that the input names. */
  key: string;
}

const LONGEST_PATH = 4096;
/** Reading more than this would hold up the submission for longer than resuming is likely to save. */
const MOST_DIGESTED_BYTES = 2 ** 31;

/** Finds the files in tasks' inputs, and keys the tasks. */
export class TaskKeys {
  private readonly digests = new Map<string, { stamp: string; digest: string }>();

  /** Files in `scratch` are written afresh by each command, so they count by content and not by name. */
  constructor(private readonly scratch: string) {}

  examine(kind: string, input: unknown): KeyedInput {
    const hash = createHash('sha256').update(`${build.code} ${kind}`);
    const paths = new Map<string, string | undefined>();
    feed(hash, input, (text) => {
      if (text.length > LONGEST_PATH || !isAbsolute(text)) return text;
      if (!paths.has(text)) paths.set(text, this.identify(text));
      return paths.get(text) ?? text;
    });
    return { paths: [...paths.keys()].filter((path) => paths.get(path)), key: hash.digest('hex').slice(0, 32) };
  }

  /** Lets the files that grew during one job count by their content in the next. */
  forgetGrown(): void {
    for (const [path, { digest }] of this.digests) if (this.identify(path) !== digest) this.digests.delete(path);
  }

  /** The time of a file's last change of status cannot be set back, as its time of modification can. */
  private identify(path: string): string | undefined {
    const stats = statIfPossible(path);
    if (!stats) return undefined;
    if (!stats.isFile()) return path;
    const stamp = [path, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join('\0');
    if (!path.startsWith(this.scratch + sep) || stats.size > MOST_DIGESTED_BYTES) return stamp;
    const known = this.digests.get(path) ?? { stamp, digest: digestFile(path) };
    this.digests.set(path, known);
    // A file that is still growing is not read again for every task.
    return known.stamp === stamp ? known.digest : stamp;
  }
}

/** Each value goes in with its type and its length, so that no two inputs give the same bytes. */
function feed(hash: Hash, value: unknown, identify: (text: string) => string): void {
  if (typeof value === 'string') hash.update(JSON.stringify(identify(value)));
  else if (typeof value !== 'object' || value === null)
    hash.update(`${typeof value}:${Object.is(value, -0) ? '-0' : value};`);
  else if (ArrayBuffer.isView(value)) {
    hash.update(`${value.constructor.name}:${value.byteLength};`);
    hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else if (value instanceof ArrayBuffer) feed(hash, new DataView(value), identify);
  else {
    hash.update(`${Object.prototype.toString.call(value)}(`);
    const parts = Symbol.iterator in value ? (value as Iterable<unknown>) : Object.entries(value).flat();
    for (const part of parts) feed(hash, part, identify);
    hash.update(')');
  }
}

/** Text such as a query may look like a path, and be at fault in any way. */
function statIfPossible(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function digestFile(path: string): string {
  const [hash, chunk, fd] = [createHash('sha256'), Buffer.allocUnsafe(1 << 20), openSync(path, 'r')];
  try {
    for (let size = readSync(fd, chunk); size > 0; size = readSync(fd, chunk)) hash.update(chunk.subarray(0, size));
    return `\0${hash.digest('hex')}`;
  } finally {
    closeSync(fd);
  }
}
