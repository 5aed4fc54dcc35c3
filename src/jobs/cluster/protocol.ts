// The files through which the calling process and the nodes communicate.
import { basename, join } from 'node:path';
import type { WriteOptions } from '../../storage/files.ts';
import type { TaskRequest } from '../local/wire.ts';
import type { PackedError } from '../outcome.ts';
import { readEntry, writeEntry } from '../store/entry.ts';

/*
 * The calling process and the nodes communicate only through files, each written by rename, in one folder for each command:
 *
 *   live/batches/B/T     task T, in batch B. The batch removes it once it has a result, and stops if its folder goes.
 *   live/running/B       the batch's status, while it runs
 *   live/logs/B          what the batch printed
 *   live/code, live/scratch
 *   results/T.ENDING     a result that the caller has not yet noticed. ENDING is the task's key, DONE or FAILED.
 *   kept/T.ENDING        a result that the caller has noticed
 *
 * `live` is removed when the command ends. If it ends unfinished, results that have a key stay for the next command.
 * Every attempt at a task has a number of its own, so a late result from an abandoned attempt does no harm.
 */

export const DONE = 'done';
export const FAILED = 'failed';
/** A file of this name in a batch's folder makes it a held batch, which waits for more tasks when it has none. */
export const HOLD = 'hold';
/**
 * The exit statuses of a batch that cannot see the command's folder, cannot run Node, or has no permission to use the
 * folder.
 */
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
  /**
   * A heartbeat, which changes about twice a second. Clocks may differ between hosts, so it is never read as a time.
   */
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

/**
 * Milliseconds until a folder is polled again. The delay grows with the time since the last change, so short rounds
 * stay fast.
 */
export function pollDelay(quietSince: number): number {
  return Math.min(200, Math.max(1, (performance.now() - quietSince) / 10));
}
