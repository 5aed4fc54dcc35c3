// This folder has what the TREC and HTML readers share. This file finds where tags and declarations end. Real
// collections are not valid SGML, and a `<` in them is often plain text.
import { isBlank, isDigit, isLetter, lowerCase } from '../bytes.ts';

export const LESS = 0x3c;
export const GREATER = 0x3e;
export const SLASH = 0x2f;
const EQUALS = 0x3d;

const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(isLetter(byte) || isDigit(byte) || '-_:.'.includes(String.fromCharCode(byte))),
);

export function endOfName(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && IN_NAME[bytes[at]] === 1) at++;
  return at;
}

/**
 * Returns the offset after a tag whose name ends at `from`, or -1 if it is not a tag. A tag never contains `<`. Prose
 * such as `a<b and c>d` stays text, because too many of its words have no value to be attributes. In a web page
 * (`inPage`) that test is not applied.
 */
export function endOfTag(bytes: Buffer, from: number, inPage: boolean): number {
  if (!isBlank(bytes[from])) return bytes[from] === SLASH && bytes[from + 1] === GREATER ? from + 2 : -1;
  let bareWords = 0;
  let hasValue = false;
  for (let at = from + 1; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === GREATER) return inPage || bareWords <= (hasValue ? 2 : 1) ? at + 1 : -1;
    if (byte === LESS) return inPage && hasValue ? at : -1;
    if (byte === EQUALS) {
      hasValue = true;
      at = endOfQuotes(bytes, at + 1) - 1;
    } else if (!hasValue && !isBlank(byte) && byte !== SLASH && isBlank(bytes[at - 1])) bareWords++;
  }
  return -1;
}

function endOfQuotes(bytes: Buffer, start: number): number {
  const quote = bytes[start];
  if (quote !== 0x22 && quote !== 0x27) return start;
  for (let at = start + 1; at < bytes.length && bytes[at] !== LESS; at++) if (bytes[at] === quote) return at + 1;
  return start;
}

/**
 * Returns the offset after `<!DOCTYPE ...>` or `<?xml ...?>`, or -1. The `[` that opens a DTD also ends the
 * declaration, and the DTD's entries are then read as declarations of their own.
 */
export function endOfDeclaration(bytes: Buffer, start: number): number {
  if (!isLetter(bytes[start + 2]) && bytes[start + 2] !== 0x5b) return -1;
  for (let at = start + 2; at < bytes.length && bytes[at] !== LESS; at++) {
    if (bytes[at] === GREATER || (bytes[at] === 0x5b && isBlank(bytes[at + 1]))) return at + 1;
  }
  return -1;
}

/** Whether the bytes at `at` match `word`, ignoring letter case. `word` must be in lower case. */
export function matchesWord(bytes: Buffer, at: number, word: string): boolean {
  for (let i = 0; i < word.length; i++) if (lowerCase(bytes[at + i]) !== word.charCodeAt(i)) return false;
  return true;
}

/** The offset after `</name>` if that is at `start`, or -1. */
export function endOfClosing(bytes: Buffer, start: number, name: string): number {
  if (bytes[start + 1] !== SLASH || !matchesWord(bytes, start + 2, name)) return -1;
  let at = start + 2 + name.length;
  while (isBlank(bytes[at])) at++;
  return bytes[at] === GREATER ? at + 1 : -1;
}
