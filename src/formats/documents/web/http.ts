// Extracts the body from an HTTP response that a crawler stored.
import { createRequire } from 'node:module';
import { LF } from '../../input/lines.ts';
import { startsWith } from '../../input/raw.ts';
import { MAX_RATIO } from '../../input/unpack.ts';
import { MAX_DOCUMENT_BYTES } from '../parse-error.ts';

let zlib: typeof import('node:zlib') | undefined;

/** Where the header of a response ends. ClueWeb09 leaves out the status line. */
export function endOfHttpHeader(response: string): number {
  if (!/^\s{0,4}(HTTP\/\d|[\w-]{1,60}:)/.test(response)) return 0;
  // A line of white space ends the header only if no header field follows it.
  const blank = /\n(?:\r?\n|[ \t]{1,12}\r?\n(?![\w-]{1,60}:))/.exec(response);
  return blank ? blank.index + blank[0].length : response.length;
}

/**
 * Undoes chunked transfer and compression, or returns undefined if that fails. Crawlers often decode the body but keep
 * the original header, so a body that does not match its header is returned as it is.
 */
export function decodeBody(saved: Buffer, header: string): Buffer | undefined {
  if (!/-encoding:/i.test(header)) return saved;
  const body = (/^transfer-encoding:[^\n]*chunked/im.test(header) && joinChunks(saved)) || saved;
  const coding = /^content-encoding:[ \t]*(?:x-)?(gzip|deflate|br|zstd|compress)/im.exec(header)?.[1].toLowerCase();
  if (!coding) return body;
  zlib ??= createRequire(import.meta.url)('node:zlib') as typeof import('node:zlib');
  const limit = { maxOutputLength: Math.min(MAX_DOCUMENT_BYTES, MAX_RATIO * body.length + 1) };
  // Crawlers truncate long bodies, so accept whatever decodes before the cut.
  const lenient = { ...limit, finishFlush: zlib.constants.Z_SYNC_FLUSH };
  try {
    if (startsWith(body, [0x1f, 0x8b])) return zlib.gunzipSync(body, lenient);
    if (coding === 'br') return zlib.brotliDecompressSync(body, limit);
    if (coding === 'deflate')
      return body[0] === 0x78 ? zlib.inflateSync(body, lenient) : zlib.inflateRawSync(body, limit);
  } catch {
    // It may be plain after all.
  }
  return body.subarray(0, 256).some((byte) => byte < 9) ? undefined : body;
}

function joinChunks(body: Buffer): Buffer | undefined {
  const joined = Buffer.allocUnsafe(body.length);
  let size = 0;
  for (let at = 0; at < body.length; ) {
    const line = /^\s{0,2}([\da-f]{1,8})[ \t]*(;[^\n]*)?\r?\n/i.exec(body.toString('latin1', at, at + 100));
    if (!line) return at > 0 && !body.includes(LF, at + 2) ? joined.subarray(0, size) : undefined;
    const length = Number.parseInt(line[1], 16);
    if (length === 0) break;
    const start = at + line[0].length;
    at = Math.min(body.length, start + length);
    size += body.copy(joined, size, start, at);
  }
  return joined.subarray(0, size);
}
