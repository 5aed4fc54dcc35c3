// Creates an output folder and its parents, with a clear message if that fails.
import { mkdirSync } from 'node:fs';
import { blamePath, errorCode, InputError } from '../base/errors.ts';

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw errorCode(error) === 'EEXIST'
      ? new InputError('expected a folder, found a file', { file: path })
      : blamePath(error, path);
  }
}
