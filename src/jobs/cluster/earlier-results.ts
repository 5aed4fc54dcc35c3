import { dirname, join } from 'node:path';
import { statIfPossible } from '../../storage/file-version.ts';
import { copyIfPresent, listIfPresent, remove } from '../../storage/files.ts';
import { readMessage, type SessionPaths, sessionPaths } from './protocol.ts';

export const SESSION_PREFIX = 'whippet-';
const SITE_NAME = new RegExp(`^${SESSION_PREFIX}[0-9a-f]{12}$`);
const KEYED = /^\d+\.([0-9a-f]{32})$/;
const KEPT_MS = 30 * 24 * 3600 * 1000;

export const isKeyed = (result: string): boolean => KEYED.test(result);

/** The results that unfinished commands left in the same cluster folder. */
export class EarlierResults {
  private readonly results = new Map<string, { path: string; site: SessionPaths }>();
  private readonly taken = new Map<SessionPaths, string[]>();

  constructor(own: SessionPaths) {
    const parent = dirname(own.root);
    for (const name of listIfPresent(parent) ?? []) {
      const site = sessionPaths(join(parent, name));
      if (!SITE_NAME.test(name) || site.root === own.root) continue;
      tolerate(() => {
        const kept = statIfPossible(site.kept);
        if (kept && Date.now() - Number(kept.mtimeMs) > KEPT_MS) remove(site.root);
        for (const folder of [site.results, site.kept]) {
          for (const file of listIfPresent(folder) ?? []) {
            const key = KEYED.exec(file)?.[1];
            if (key) this.results.set(key, { path: join(folder, file), site });
          }
        }
      });
    }
  }

  /** Copies a sound result with this key to `target`, if there is one. Its command may still be running and need it. */
  take(key: string, target: string): boolean {
    const found = this.results.get(key);
    if (!found) return false;
    tolerate(() => copyIfPresent(found.path, target));
    if (!readMessage(target)) return false;
    if (!this.taken.has(found.site)) this.taken.set(found.site, []);
    this.taken.get(found.site)?.push(found.path);
    return true;
  }

  /** Removes the results that were taken from commands that have ended, and the folders that this leaves empty. */
  clear(): void {
    for (const [site, paths] of this.taken) {
      if (statIfPossible(site.batches)) continue;
      tolerate(() => {
        for (const path of paths) remove(path);
        const rest = [site.results, site.kept].flatMap((folder) => listIfPresent(folder) ?? []);
        if (!rest.some(isKeyed)) remove(site.root);
      });
    }
  }
}

/** Another command's folder may be another user's, or vanish. At worst a task then runs again. */
function tolerate(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
  }
}
