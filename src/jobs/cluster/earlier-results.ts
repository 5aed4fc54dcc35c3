// Finds the results that unfinished commands left in the cluster folder, so that a command that is run again can
// resume.
import { dirname, join } from 'node:path';
import { statIfPossible } from '../../storage/file-version.ts';
import { copyIfPresent, listIfPresent, remove } from '../../storage/files.ts';
import { readMessage, type SessionPaths, sessionPaths } from './protocol.ts';

export const SESSION_PREFIX = 'whippet-';
const SESSION_NAME = new RegExp(`^${SESSION_PREFIX}[0-9a-f]{12}$`);
const KEYED = /^\d+\.([0-9a-f]{32})$/;
const KEPT_MS = 30 * 24 * 3600 * 1000;

export const isKeyed = (result: string): boolean => KEYED.test(result);

export class EarlierResults {
  private readonly results = new Map<string, { path: string; session: SessionPaths }>();
  private readonly taken = new Map<SessionPaths, string[]>();

  constructor(own: SessionPaths) {
    const parent = dirname(own.root);
    for (const name of listIfPresent(parent) ?? []) {
      const session = sessionPaths(join(parent, name));
      if (!SESSION_NAME.test(name) || session.root === own.root) continue;
      tolerate(() => {
        const kept = statIfPossible(session.kept);
        if (kept && Date.now() - Number(kept.mtimeMs) > KEPT_MS) remove(session.root);
        for (const folder of [session.results, session.kept]) {
          for (const file of listIfPresent(folder) ?? []) {
            const key = KEYED.exec(file)?.[1];
            if (key) this.results.set(key, { path: join(folder, file), session });
          }
        }
      });
    }
  }

  /**
   * Copies an undamaged result with this key to `target`, if there is one. It is not moved, because its command may
   * still be running.
   */
  take(key: string, target: string): boolean {
    const found = this.results.get(key);
    if (!found) return false;
    tolerate(() => copyIfPresent(found.path, target));
    if (!readMessage(target)) return false;
    if (!this.taken.has(found.session)) this.taken.set(found.session, []);
    this.taken.get(found.session)?.push(found.path);
    return true;
  }

  /** Removes the results that were taken from commands that have ended, and the folders that this leaves empty. */
  clear(): void {
    for (const [session, paths] of this.taken) {
      if (statIfPossible(session.batches)) continue;
      tolerate(() => {
        for (const path of paths) remove(path);
        const rest = [session.results, session.kept].flatMap((folder) => listIfPresent(folder) ?? []);
        if (!rest.some(isKeyed)) remove(session.root);
      });
    }
  }
}

/**
 * Ignores file errors, because another command's folder may vanish or belong to another user. At worst a task runs
 * again.
 */
function tolerate(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
  }
}
