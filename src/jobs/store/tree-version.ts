// Tells whether files and folders have changed, at a bounded cost. Unlike the hashes of `Inputs`, a fingerprint may differ
// from one machine to another, so it goes into cache keys and never into provenance.
import { createHash } from 'node:crypto';
import { type BigIntStats, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../base/errors.ts';
import { isSettled, stateOf } from '../../storage/file-version.ts';
import { isCacheItem } from './contents.ts';

/** Small files are read, up to these totals. The rest are judged by their state. */
const READ = { fileBytes: 8 << 20, bytes: 64 << 20, files: 2000 };
export const MOST_ENTRIES = 200_000;
/** What changes merely because a command, or whippet, has run. */
const IGNORED = /^(\.git|__pycache__|\.DS_Store|\.whippet)$|\.whippet-/;

/** Covers hidden files and follows links. It is undefined where the paths hold more than MOST_ENTRIES entries. */
export function fingerprint(paths: readonly string[]): string | undefined {
  const hash = createHash('sha256');
  const folders = new Set<string>();
  const spent = { entries: 0, bytes: 0, files: 0 };

  function addFile(path: string, stats: BigIntStats): void {
    const size = Number(stats.size);
    const isSmall = size <= READ.fileBytes;
    const isAffordable = isSmall && spent.bytes < READ.bytes && spent.files < READ.files;
    if (isAffordable || (isSmall && !isSettled(stats))) {
      spent.bytes += size;
      spent.files++;
      hash.update(`${size}:`).update(readFileSync(path));
    } else hash.update(isSettled(stats) ? stateOf(stats) : `${stateOf(stats)} at ${Date.now()}`);
  }

  function addFolder(path: string, { dev, ino }: BigIntStats): void {
    if (ino && folders.has(`${dev}:${ino}`)) return;
    folders.add(`${dev}:${ino}`);
    for (const name of readdirSync(path).sort()) {
      const inner = join(path, name);
      if (spent.entries > MOST_ENTRIES) return;
      if (!IGNORED.test(name) && !isCacheItem(name) && !isResultsFolder(inner)) add(inner);
    }
  }

  let root = '';
  function add(path: string): void {
    spent.entries++;
    try {
      const stats = statSync(path, { bigint: true });
      if (stats.isDirectory()) addFolder(path, stats);
      if (!stats.isFile()) return;
      hash.update(`${path.slice(root.length)}\0`);
      addFile(path, stats);
    } catch (error) {
      hash.update(`${path.slice(root.length)}\0${errorCode(error)}`);
    }
  }

  for (root of paths) add(root);
  return spent.entries > MOST_ENTRIES ? undefined : hash.digest('hex');
}

function isResultsFolder(path: string): boolean {
  return existsSync(join(path, 'provenance.json')) && existsSync(join(path, 'fitted.json'));
}
