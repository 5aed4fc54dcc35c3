// src/storage holds whippet's access to files, apart from the readers of corpora and indexes: outputs, hashes, the test
// for a changed input, and cleaning up after a signal. This file has the whole-file operations on which the store of
// finished work and the cluster's protocol are built. Another process may remove any of their files at any time.
import { randomBytes } from 'node:crypto';
import {
  copyFileSync,
  type Dirent,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  type Stats,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode } from '../base/errors.ts';
import { removeOnEarlyExit } from './early-exit.ts';
import { moveIntoPlace } from './file-system.ts';

export interface WriteOptions {
  /** Creates the file's folder if it is missing. */
  makeFolder?: boolean;
  /** Is called with the temporary file before the rename, for example to set its permissions. */
  prepare?(temporary: string): void;
}

/** Writes to the hidden file `.NAME.RANDOM.partial` and renames it, so a reader sees all of the content or none. */
export function writeWhole(path: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  const temporary = join(dirname(path), `.${basename(path)}.${randomBytes(16).toString('hex')}.partial`);
  if (options.makeFolder) mkdirSync(dirname(path), { recursive: true });
  const forget = removeOnEarlyExit(temporary);
  try {
    writeFileSync(temporary, content);
    options.prepare?.(temporary);
    moveIntoPlace(temporary, path);
  } catch (error) {
    unlessGone(() => rmSync(temporary));
    throw error;
  } finally {
    forget();
  }
}

export function readIfPresent(path: string): Buffer | undefined {
  return unlessGone(() => readFileSync(path));
}

export function copyIfPresent(from: string, to: string): void {
  unlessGone(() => copyFileSync(from, to));
}

/**
 * The names in a folder, without hidden and unfinished files, or undefined if the folder is gone. On NFS a listing
 * refreshes the client's cache of the folder, which asking for one name does not.
 */
export function listIfPresent(folder: string): string[] | undefined {
  return unlessGone(() => readdirSync(folder).filter((name) => !name.startsWith('.')));
}

/** Everything in a folder, hidden files included. A missing folder is empty, but a file in its place is an error. */
export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  }
}

/** The metadata of a file, or of all files below a folder. Links are not followed. */
export function statsWithin(path: string): Stats[] {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [stats] : [];
  return entriesOf(path).flatMap(({ name }) => statsWithin(join(path, name)));
}

/** Removes a file or a whole folder, if it exists. */
export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3, retryDelay: 20 });
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    if (!['ENOTEMPTY', 'EEXIST', 'ENOENT'].includes(errorCode(error) ?? '')) throw error;
  }
}

/** Runs a file operation, and returns undefined if the file or its folder no longer exists. */
export function unlessGone<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ESTALE'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}
