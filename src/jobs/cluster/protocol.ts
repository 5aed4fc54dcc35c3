import { basename, join } from 'node:path';
import type { WriteOptions } from '../../storage/files.ts';
import type { TaskRequest } from '../local/wire.ts';
import type { PackedError } from '../outcome.ts';
import { readEntry, writeEntry } from '../store/entry.ts';

/*
 * The calling process and the nodes speak only through files, each written by rename, in one folder for each command:
 *
 *   live/batches/B/T     task T, in batch B. The batch removes it once it has a result, and stops if its folder goes.
 *   live/running/B       the batch's Status, while it runs
 *   live/logs/B          what the batch printed
 *   live/code, live/scratch
 *   results/T.ENDING     a result that the caller has not yet noticed. ENDING is the task's key, DONE or FAILED.
 *   kept/T.ENDING        one that it has
 *
 * `live` goes when the command ends. Results that have a key outlast an unfinished command, for the next to take up.
 * Every attempt at a task has a number of its own, so a late result of an attempt that was given up harms nothing.
 */

export const DONE = 'done';
export const FAILED = 'failed';
/** In a batch's folder: the batch waits for more tasks when it has none. */
export const HOLD = 'hold';
/** The exit statuses of a batch that cannot see the command's folder, that has no Node, and that may not use the folder. */
export const UNSEEN_FOLDER = 66;
export const NO_NODE = 67;
export const NOT_PERMITTED = 68;

export interface TaskFile extends TaskRequest {
  /** The paths in the input that exist where the caller runs. */
  paths: string[];
  key: string | undefined;
}

export type ResultFile = { output: unknown } | { error: PackedError };

export interface BatchStatus {
  /** Changes about once a second. Clocks may differ between hosts, so no time is compared. */
  beat: number;
  cpus: number;
  /** How far each running task has come, by its number. */
  shares: [number, number][];
}

export function sessionPaths(root: string) {
  const live = join(root, 'live');
  return {
    root,
    live,
    batches: join(live, 'batches'),
    running: join(live, 'running'),
    logs: join(live, 'logs'),
    scratch: join(live, 'scratch'),
    results: join(root, 'results'),
    kept: join(root, 'kept'),
  };
}

export type SessionPaths = ReturnType<typeof sessionPaths>;

/** Tasks and results are entries of the store, whose checksum reveals a node that went down in the middle of a write. */
export function writeMessage(path: string, message: TaskFile | ResultFile, options?: WriteOptions): void {
  writeEntry(path, keyOf(path), message, options);
}

/** Returns undefined if the file is missing or damaged. */
export function readMessage<Message extends TaskFile | ResultFile>(path: string): Message | undefined {
  return readEntry(path, keyOf(path));
}

/** A result gets a new number when another command reuses it, so only the ending of its name is in the checksum. */
function keyOf(path: string): string {
  return basename(path).replace(/^\d+\./, '');
}

/** Milliseconds until the next look at a folder: few just after news, so that short rounds stay short. */
export function pollDelay(quietSince: number): number {
  return Math.min(200, Math.max(1, (performance.now() - quietSince) / 10));
}
