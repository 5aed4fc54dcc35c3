// Repairs text that is not valid UTF-8, by reading the invalid bytes as Windows-1252.
import { isUtf8 } from 'node:buffer';
import { describePlace, type Place } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';

/** Windows-1252 from 0x80 to 0x9F, with spaces for its five gaps. Above that it agrees with Unicode. */
const WINDOWS_1252 = '€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ';

export interface Repaired {
  text: Buffer;
  /** How many bytes were read as Windows-1252. */
  repairs: number;
  /** The offset of the first of them, or -1. */
  first: number;
}

/**
 * Reads each byte that is not part of a valid UTF-8 character as Windows-1252. Deciding byte by byte handles files that
 * mix the two, and gives the same text however the file is divided, as long as no character is split.
 */
export function repairUtf8(bytes: Buffer): Repaired {
  if (isUtf8(bytes)) return { text: bytes, repairs: 0, first: -1 };
  const faults = { count: 0, first: -1 };
  forEachFault(bytes, (at) => {
    if (faults.count++ === 0) faults.first = at;
  });
  const text = Buffer.allocUnsafe(bytes.length + 2 * faults.count);
  let size = 0;
  let done = 0;
  forEachFault(bytes, (at) => {
    if (at > done) size += bytes.copy(text, size, done, at);
    size = writeUtf8(fromWindows1252(bytes[at]), text, size);
    done = at + 1;
  });
  size += bytes.copy(text, size, done);
  return { text: text.subarray(0, size), repairs: faults.count, first: faults.first };
}

export function describeRepairs(repairs: number, first: Place): string {
  return `${describePlace(first)}: not valid UTF-8, so read ${counted(repairs, 'byte')} as Windows-1252. If the file has another encoding, convert it to UTF-8.`;
}

export function fromWindows1252(code: number): number {
  return code >= 0x80 && code < 0xa0 ? WINDOWS_1252.charCodeAt(code - 0x80) : code;
}

/** Writes a code point at `at` and returns the offset after it. Half of a surrogate pair becomes U+FFFD. */
export function writeUtf8(point: number, target: Uint8Array, at: number): number {
  if (point < 0x80) {
    target[at] = point;
    return at + 1;
  }
  const code = point >= 0xd800 && point < 0xe000 ? 0xfffd : point;
  const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  target[at] = (0xff80 >> following) | (code >> (6 * following));
  for (let i = 1; i <= following; i++) target[at + i] = 0x80 | ((code >> (6 * (following - i))) & 0x3f);
  return at + following + 1;
}

/** How many bytes at the end belong to a character that the next chunk may complete. */
export function unfinishedBytes(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back;
  }
  return 0;
}

function forEachFault(bytes: Uint8Array, visit: (at: number) => void): void {
  for (let at = 0; at < bytes.length; ) {
    const length = bytes[at] < 0x80 ? 1 : characterLength(bytes, at);
    if (length === 0) visit(at++);
    else at += length;
  }
}

/** The length of the well-formed sequence at `at`, or 0 (the Unicode Standard, table 3-7). */
function characterLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (length === 0 || at + length > bytes.length) return 0;
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1] < least || bytes[at + 1] > most) return 0;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}
