// Training data in temporary binary files, which tasks name and which each process loads once.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Runner } from '../jobs/task.ts';
import { removeOnEarlyExit } from '../storage/early-exit.ts';

/** A task that trains a model may have a shelf of its own beside that of its data. */
const MOST_SHELVES = 2;
const loaded = new Map<string, Map<string, unknown>>();

/** `shelve` stores a value and returns its file, which lasts until `use` ends. */
export async function withSpillFiles<T>(
  runner: Runner,
  use: (shelve: (value: unknown) => string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(runner.scratch?.() ?? tmpdir(), 'whippet-learning-'));
  const forget = removeOnEarlyExit(folder);
  let count = 0;
  try {
    return await use((value) => {
      const file = join(folder, `${count++}.bin`);
      writeFileSync(file, serialize(value));
      return file;
    });
  } finally {
    loaded.delete(folder);
    rmSync(folder, { recursive: true, force: true });
    forget();
  }
}

/** A shelved value that is one part of something too large for memory. This process keeps only the latest part. */
export function loadSpilledPart<Stored>(file: string): Stored {
  const shelf = loaded.get(dirname(file));
  if (!shelf?.has(file)) shelf?.clear();
  return loadSpilled(file, (stored: Stored) => stored);
}

/** What `prepare` made of a shelved value when this process first needed it. */
export function loadSpilled<Stored, Ready = Stored>(file: string, prepare: (stored: Stored) => Ready): Ready {
  const folder = dirname(file);
  const shelf = loaded.get(folder) ?? new Map<string, unknown>();
  loaded.delete(folder);
  loaded.set(folder, shelf);
  for (const stale of [...loaded.keys()].slice(0, -MOST_SHELVES)) loaded.delete(stale);
  if (!shelf.has(file)) shelf.set(file, prepare(deserialize(readFileSync(file))));
  return shelf.get(file) as Ready;
}
