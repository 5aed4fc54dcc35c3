// Decodes character references such as `&amp;` and `&#233;` in SGML and HTML text.
import { characterEntities } from 'character-entities';
import { SPACE } from '../../input/lines.ts';
import { fromWindows1252, writeUtf8 } from '../../input/repair.ts';
import { hexValue, isDigit, isLetter, Scratch } from '../bytes.ts';
import type { Note } from '../collector.ts';

export const UNKNOWN_ENTITY: Note = {
  says: 'read {} as white space',
  noun: 'unknown entity',
  plural: 'unknown entities',
};
export const AMPERSAND = 0x26;
const HASH = 0x23;
const SEMICOLON = 0x3b;
const MAX_NAME_BYTES = 32;
/** Pages often leave the semicolon off these. */
const SEMICOLON_OPTIONAL = new Set(['amp', 'lt', 'gt', 'quot', 'nbsp']);

/**
 * Decodes numeric references and HTML's named ones. An unknown name in lower case, such as the Federal Register's
 * `&hyph;`, becomes a space. `AT&T;` and `R&D` stay as they are.
 */
export class EntityDecoder {
  /** How many bytes the last `decode` wrote. */
  size = 0;
  /** How many unknown names the last `decode` found. */
  unknown = 0;
  private readonly scratch = new Scratch();

  /** The result is overwritten by the next call. */
  decode(block: Buffer, start: number, end: number): Buffer {
    const text = this.scratch.reserve(2 * (end - start));
    let size = 0;
    this.unknown = 0;
    for (let at = start; at < end; ) {
      if (block[at] === AMPERSAND) {
        this.size = size;
        const next = block[at + 1] === HASH ? this.numeric(block, at + 2, end) : this.named(block, at + 1, end);
        if (next >= 0) {
          at = next < end && block[next] === SEMICOLON ? next + 1 : next;
          size = this.size;
          continue;
        }
      }
      text[size++] = block[at++];
    }
    this.size = size;
    return text;
  }

  private numeric(block: Buffer, from: number, end: number): number {
    const base = (block[from] | 0x20) === 0x78 ? 16 : 10;
    const first = base === 16 ? from + 1 : from;
    let code = 0;
    let at = first;
    for (; at < end; at++) {
      const digit = hexValue(block[at]);
      if (digit < 0 || digit >= base) break;
      code = Math.min(code * base + digit, 0x110000);
    }
    if (at === first) return -1;
    this.write(code < SPACE || code > 0x10ffff ? SPACE : fromWindows1252(code));
    return at;
  }

  private named(block: Buffer, from: number, end: number): number {
    let at = from;
    while (at < end && at - from < MAX_NAME_BYTES && (isLetter(block[at]) || isDigit(block[at]))) at++;
    if (at - from < 2) return -1;
    const name = block.toString('latin1', from, at);
    if ((at === end || block[at] !== SEMICOLON) && !SEMICOLON_OPTIONAL.has(name)) return -1;
    if (Object.hasOwn(characterEntities, name)) {
      for (const character of characterEntities[name]) this.write(character.codePointAt(0) ?? SPACE);
    } else if (/^[a-z]{3}/.test(name)) {
      this.write(SPACE);
      this.unknown++;
    } else return -1;
    return at;
  }

  private write(code: number): void {
    this.size = writeUtf8(code, this.scratch.bytes, this.size);
  }
}

/** The same decoding for a short string. */
export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  const decoder = new EntityDecoder();
  const bytes = Buffer.from(text);
  return decoder.decode(bytes, 0, bytes.length).toString('utf8', 0, decoder.size);
}
