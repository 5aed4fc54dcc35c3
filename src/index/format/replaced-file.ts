// Lets a worker read an index that a writer has replaced since the worker's command opened it.
import { openSync, readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { versionAt } from './open-file.ts';

/** Opens a deleted file through the parent process's descriptor for it. This works only on Linux. */
export function openThroughParent(path: string, version: string): number | undefined {
  const held = `/proc/${process.ppid}/fd`;
  const wanted = attempt(() => `${join(realpathSync(dirname(path)), basename(path))} (deleted)`);
  const links = attempt(() => readdirSync(held))?.map((entry) => join(held, entry));
  const link =
    wanted && links?.find((each) => attempt(() => readlinkSync(each)) === wanted && versionAt(each) === version);
  return link ? attempt(() => openSync(link, 'r')) : undefined;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
