// Extracts the body from an HTTP response that a crawler stored.
import { createRequire } from 'node:module';
import type { InflateRaw } from 'node:zlib';
import { type DecodeZstd, loadZstd, zstd as zstdCodec } from '../../input/compression/zstd.ts';
import { LF } from '../../input/lines.ts';
import { startsWith } from '../../input/raw.ts';
import { MAX_RATIO } from '../../input/unpack.ts';
import { MAX_DOCUMENT_BYTES } from '../parse-error.ts';

type Zlib = typeof import('node:zlib');

const CONTENT_CODINGS = /^content-encoding:.*/gim;
const TRANSFER_CODINGS = /^transfer-encoding:.*/gim;
const CODING = /\b(chunked|gzip|deflate|br|zstd|compress)\b/g;
const MAX_CODINGS = 6;
const GZIP = [0x1f, 0x8b, 8];
const GZIP_TRAILER_BYTES = 8;

let zlib: Zlib | undefined;
let zstd: DecodeZstd | undefined;

/** Where the header of a response ends. ClueWeb09 leaves out the status line. */
export function endOfHttpHeader(response: string): number {
  if (!/^\s{0,4}(HTTP\/\d|[\w-]{1,60}:)/.test(response)) return 0;
  // A line of white space ends the header only if no header field follows it.
  const blank = /\n(?:\r?\n|[ \t]{1,12}\r?\n(?![\w-]{1,60}:))/.exec(response);
  return blank ? blank.index + blank[0].length : response.length;
}

/** Where the reply itself starts, after any interim ones such as "100 Continue" and "103 Early Hints". */
export function startOfFinalReply(response: string): number {
  let start = 0;
  while (/^\s{0,4}HTTP\/[\d.]+ 1\d\d\b/.test(response.slice(start, start + 20))) {
    const next = start + endOfHttpHeader(response.slice(start));
    if (!/^\s{0,4}HTTP\/\d/.test(response.slice(next, next + 10))) break;
    start = next;
  }
  return start;
}

/** Call this before `decodeBody`. */
export async function prepareDecoders(): Promise<void> {
  zstd ??= await loadZstd();
}

/**
 * Undoes chunked transfer and compression, or returns undefined if that fails. Crawlers often decode the body but keep
 * the original header, so a body that does not match its header is returned as it is.
 */
export function decodeBody(saved: Buffer, header: string): Buffer | undefined {
  if (!/-encoding:/i.test(header)) return saved;
  // The codings are listed in the order applied, and those of the transfer come after those of the content.
  const codings = [CONTENT_CODINGS, TRANSFER_CODINGS]
    .flatMap((pattern) => header.match(pattern) ?? [])
    .flatMap((line) => line.toLowerCase().match(CODING) ?? [])
    .slice(-MAX_CODINGS);
  const most = Math.min(MAX_DOCUMENT_BYTES, MAX_RATIO * saved.length + 1);
  let body = saved;
  let failed = false;
  for (const coding of codings.reverse()) {
    const decoded = coding === 'chunked' ? (joinChunks(body) ?? body) : decompress(body, coding, most);
    failed = !decoded;
    body = decoded ?? body;
  }
  return failed && body.subarray(0, 256).some((byte) => byte < 9) ? undefined : body;
}

/** Crawlers truncate long bodies, so this accepts whatever decodes before the cut. */
function decompress(body: Buffer, coding: string, most: number): Buffer | undefined {
  zlib ??= createRequire(import.meta.url)('node:zlib') as Zlib;
  const limit = { maxOutputLength: most };
  try {
    if (startsWith(body, GZIP)) return gunzip(zlib, body, most);
    if (zstdCodec.recognises(body)) return zstd?.(body, most);
    if (coding === 'br') return zlib.brotliDecompressSync(body, limit);
    if (coding !== 'deflate') return undefined;
    const hasHeader = (body[0] & 0x0f) === 8 && body.readUInt16BE() % 31 === 0;
    const lenient = { ...limit, finishFlush: zlib.constants.Z_SYNC_FLUSH };
    return hasHeader ? zlib.inflateSync(body, lenient) : zlib.inflateRawSync(body, limit);
  } catch {
    // It may be plain after all.
    return undefined;
  }
}

/** Inflates each member by itself, as browsers do, because Node's gunzip refuses other bytes after the last one. */
function gunzip({ inflateRawSync, constants }: Zlib, body: Buffer, most: number): Buffer {
  const members: Buffer[] = [];
  for (let at = 0, left = most; startsWith(body, GZIP, at); ) {
    const start = endOfGzipHeader(body, at);
    const options = { info: true, maxOutputLength: left, finishFlush: constants.Z_SYNC_FLUSH };
    const { buffer, engine } = inflateRawSync(body.subarray(start), options) as unknown as {
      buffer: Buffer;
      engine: InflateRaw;
    };
    members.push(buffer);
    left -= buffer.length;
    at = start + engine.bytesWritten + GZIP_TRAILER_BYTES;
  }
  return members.length === 1 ? members[0] : Buffer.concat(members);
}

/** By RFC 1952, ten bytes are followed by any extra data, file name, comment and checksum that the flags announce. */
function endOfGzipHeader(body: Buffer, start: number): number {
  const flags = body[start + 3];
  let at = start + 10;
  if (flags & 4) at += 2 + body.readUInt16LE(at);
  for (const flag of [8, 16]) if (flags & flag) at = body.indexOf(0, at) + 1 || body.length;
  return flags & 2 ? at + 2 : at;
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
