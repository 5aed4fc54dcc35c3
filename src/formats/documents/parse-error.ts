// The error that readers throw at malformed input, and the limit on a document's size.
import { InputError } from '../../base/errors.ts';
import { lineAt } from '../input/lines.ts';

/** Malformed input at an offset in the current block. The code that supplied the block works out the file and line. */
export class ParseError extends Error {
  constructor(
    cause: string,
    readonly offset: number,
  ) {
    super(cause);
  }
}

/** Gives a ParseError its file and line, where `bytes` is the whole file. Any other error is returned as it is. */
export function withPlace(error: unknown, bytes: Buffer, file: string): unknown {
  return error instanceof ParseError
    ? new InputError(error.message, { file, line: lineAt(bytes, error.offset) })
    : error;
}

/** The most that one document, or one line of a table, may take up in its file. */
export const MAX_DOCUMENT_BYTES = 64 << 20;
export const TOO_LONG = `a document is longer than the limit of ${MAX_DOCUMENT_BYTES >> 20} MB. Split it, or check that its end is marked.`;
