// Tells from a file's metadata that nothing has written to it, which spares reading it again.
import type { BigIntStats } from 'node:fs';

/** A file's state is trusted once it is older than the coarsest clock of any file system. */
const SETTLED_MS = 2000;

/** Any write changes this, even one that keeps the size and puts the modification time back. */
export function stateOf({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return [dev, ino, size, mtimeNs, ctimeNs].join();
}

export function isSettled({ ctimeMs }: BigIntStats): boolean {
  return Date.now() - Number(ctimeMs) > SETTLED_MS;
}
