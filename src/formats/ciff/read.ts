// This folder handles CIFF, the format in which search engines exchange indexes. This file reads and validates one.
import { isUtf8 } from 'node:buffer';
import { InputError } from '../../base/errors.ts';
import { grouped, quoted } from '../../base/phrases.ts';
import { MAX_DOCNO_BYTES } from '../documents/sink.ts';
import type { Chunks } from '../input/raw.ts';
import { type CiffHeader, type CiffList, decodeDocument, decodeHeader, decodeList } from './messages.ts';

const VERSION = 1;
/** This is enough for a list of over 100 million postings. */
const MAX_MESSAGE_BYTES = 2 ** 30;

/** Receives a CIFF file's messages in order. Bytes are valid only during the call. */
export interface CiffVisitor {
  header(header: CiffHeader): void;
  /** `message` is what `decodeList` takes. */
  list(list: CiffList, message: Uint8Array): void;
  /** The docno has been checked, and can be written in a run. */
  document(docno: Uint8Array, length: number): void;
}

/** Reads and checks a whole CIFF file, given its decompressed bytes. */
export async function readCiff(chunks: Chunks, file: string, visitor: CiffVisitor): Promise<CiffHeader> {
  let header: CiffHeader | undefined;
  let done = 0;
  function checked<T>(what: string, number: number, decode: () => T): T {
    try {
      return decode();
    } catch (error) {
      const cause = error instanceof Error ? error.message : error;
      throw new InputError(`not valid CIFF, at ${what}${number > 0 ? ` ${grouped(number)}` : ''}: ${cause}.`, { file });
    }
  }
  await forEachMessage(chunks, file, (message) => {
    if (!header) {
      header = checked('the header', 0, () => decodeHeader(message));
      checkHeader(header, file);
      visitor.header(header);
      return;
    }
    const { lists, documents } = header;
    const number = done++ - lists;
    if (number >= documents) throw new InputError('not valid CIFF: more follows the last document.', { file });
    if (number < 0)
      visitor.list(
        checked('posting list', done, () => decodeList(message, documents)),
        message,
      );
    else visitor.document(...checked('document record', number + 1, () => readDocument(message, number)));
  });
  if (!header || done < header.lists + header.documents) throw truncated(file);
  return header;
}

function checkHeader({ version, documents, totalDocuments }: CiffHeader, file: string): void {
  const refuse = (cause: string) => new InputError(cause, { file });
  if (version !== VERSION) throw refuse(`this is CIFF version ${version}, and whippet reads version ${VERSION}.`);
  if (documents === 0 || documents >= 2 ** 31)
    throw refuse(`the CIFF header counts ${grouped(documents)} documents, and an index needs from 1 to 2^31 - 1.`);
  if (totalDocuments > documents)
    throw refuse(
      `this export has ${grouped(documents)} of its ${grouped(totalDocuments)} documents, which would give other scores. Export them all.`,
    );
}

function readDocument(message: Uint8Array, expected: number): [Uint8Array, number] {
  const { number, docno, length } = decodeDocument(message);
  if (number !== expected) throw new Error(`expected docid ${expected}, found ${number}`);
  if (length >= 2 ** 31) throw new Error('the length is over 2^31');
  if (!isUtf8(docno)) throw new Error('the docno is not UTF-8');
  const text = Buffer.from(docno)
    .toString()
    .replace(/^[\t-\r ]+|[\t-\r ]+$/g, '');
  const bytes = Buffer.from(text);
  if (bytes.length === 0 || bytes.length > MAX_DOCNO_BYTES || bytes.some((byte) => byte <= 0x20 || byte === 0x7f))
    throw new Error(`the docno ${quoted(text)} must have 1 to ${MAX_DOCNO_BYTES} bytes and no white space`);
  return [bytes, length];
}

async function forEachMessage(chunks: Chunks, file: string, visit: (message: Buffer) => void): Promise<void> {
  let held: Buffer[] = [];
  let [size, wanted] = [0, 1];
  for await (const chunk of chunks) {
    held.push(Buffer.from(chunk));
    size += chunk.length;
    if (size < wanted) continue;
    const bytes = Buffer.concat(held, size);
    let at = 0;
    for (;;) {
      let [start, length, factor] = [at, 0, 1];
      for (; bytes[start] >= 0x80 && factor <= MAX_MESSAGE_BYTES; factor *= 128)
        length += (bytes[start++] - 0x80) * factor;
      length += (bytes[start++] ?? 0) * factor;
      if (length > MAX_MESSAGE_BYTES || factor > MAX_MESSAGE_BYTES)
        throw new InputError('not valid CIFF: a message is longer than the limit of 1 GB.', { file });
      wanted = start + length - at;
      if (start + length > size) break;
      visit(bytes.subarray(start, start + length));
      at = start + length;
    }
    [held, size] = [[bytes.subarray(at)], size - at];
  }
  if (size > 0) throw truncated(file);
}

function truncated(file: string): InputError {
  return new InputError('the CIFF file ends early. It may be truncated.', { file });
}
