import { statSync } from 'node:fs';
import { blamePath, InputError, type Warn } from '../../base/errors.ts';

interface Held<T> {
  stamp: string;
  value: T;
  warnings: string[];
}

/**
 * A reader for files that every task needs. A process reads each once, and again when the file or `variant` changes.
 * Warnings are repeated to each caller.
 */
export function readOnce<T>(): (
  file: string,
  warn: Warn,
  read: (warn: Warn) => Promise<T>,
  variant?: string,
) => Promise<T> {
  const files = new Map<string, Held<T>>();
  return async (file, warn, read, variant = '') => {
    const stamp = `${stampOf(file)} ${variant}`;
    let held = files.get(file);
    if (held?.stamp !== stamp) {
      const warnings: string[] = [];
      held = { stamp, value: await read((message) => warnings.push(message)), warnings };
      files.set(file, held);
    }
    for (const message of held.warnings) warn(message);
    return held.value;
  };
}

export function stampOf(file: string): string {
  try {
    const stats = statSync(file, { bigint: true });
    if (stats.isFile()) return `${stats.ino} ${stats.size} ${stats.ctimeNs}`;
  } catch (error) {
    throw blamePath(error, file);
  }
  throw new InputError('every worker reads this, so it must be a file, and not a pipe or a folder', { file });
}
