// The errors for truncated and corrupt compressed data.
import { InputError } from '../../../base/errors.ts';

const REMEDY = 'Copy or download the file again.';

export function truncated(packing: string, file: string): InputError {
  return new InputError(`the ${packing} data is truncated. ${REMEDY}`, { file });
}

export function corrupt(packing: string, detail: string, file: string): InputError {
  return new InputError(`the ${packing} data is corrupt (${detail}). ${REMEDY}`, { file });
}
