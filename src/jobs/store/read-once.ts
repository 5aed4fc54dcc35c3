// Keeps the parsed content of a file that every task needs in the memory of each process.
import { InputError, type Warn } from '../../base/errors.ts';
import { fileVersion, statInput } from '../../storage/file-version.ts';

interface ParsedFile<T> {
  version: string;
  value: T;
  warnings: string[];
}

/**
 * Returns a function that reads a file once, and again only when the file or `variant` has changed. The warnings of
 * that read are replayed to each caller.
 */
export function readOnce<T>(): (
  file: string,
  warn: Warn,
  read: (warn: Warn) => Promise<T>,
  variant?: string,
) => Promise<T> {
  const files = new Map<string, ParsedFile<T>>();
  return async (file, warn, read, variant = '') => {
    const version = `${sharedFileVersion(file)} ${variant}`;
    let parsed = files.get(file);
    if (parsed?.version !== version) {
      const warnings: string[] = [];
      parsed = { version, value: await read((message) => warnings.push(message)), warnings };
      files.set(file, parsed);
    }
    for (const message of parsed.warnings) warn(message);
    return parsed.value;
  };
}

/** The version of a file that every worker reads. A pipe is refused, because only one of them could read it. */
export function sharedFileVersion(file: string): string {
  const stats = statInput(file);
  if (stats.isFile()) return fileVersion(stats, 'job');
  throw new InputError('every worker reads this, so it must be a file, and not a pipe or a folder', { file });
}
