// Finds the boundaries of WARC records (ISO 28500) in a string that has one character for each byte.
import { MAX_DOCUMENT_BYTES } from '../parse-error.ts';

/** Trailing blanks are bounded, so that the start of a record fits in LOOKAHEAD. */
const LINE_END = String.raw`[ \t]{0,12}\r?\n`;
const VERSION = String.raw`WARC/\d\.\d{1,2}${LINE_END}(?=WARC-|Content-|[\w-]{1,60}:)`;
const RECORD_HERE = new RegExp(VERSION, 'iy');
const NEXT_RECORD = new RegExp(VERSION, 'gi');
const END_OF_HEADER = new RegExp(String.raw`\n${LINE_END}|${VERSION}`, 'gi');
/** Some URLs in ClueWeb09 contain line breaks, so a header may continue after an empty line. */
const MORE_HEADER = /(?:(?!WARC\/)[^\n]{0,2000}\n)?WARC-[\w-]{1,60}:/y;
const LENGTH = /\nContent-Length:[ \t]*(\d+)/i;
/** Enough to see whether a record starts. */
const LOOKAHEAD = 96;

export interface WarcRecord {
  /** Absent where there is no whole header. */
  header?: string;
  bodyStart: number;
  bodyEnd: number;
  /** Where the header says that the body ends. */
  declaredEnd?: number;
  /** The start of the next record, or the end of the text. */
  next: number;
}

/**
 * Finds the record at `start`. Its declared length is trusted if another record starts right after it, which lets a
 * page quote WARC records. Otherwise it ends where the next record is found. If `more` text may follow, and could
 * change the answer, the result is undefined.
 */
export function recordAt(text: string, start: number, more: boolean): WarcRecord | undefined {
  const bodyStart = matchAt(RECORD_HERE, text, start) ? endOfHeader(text, start) : -1;
  const header = bodyStart < 0 ? undefined : text.slice(start, bodyStart);
  const length = Number(header && LENGTH.exec(header)?.[1]);
  const declaredEnd = Number.isNaN(length) ? undefined : bodyStart + length;
  if (declaredEnd !== undefined && length <= MAX_DOCUMENT_BYTES) {
    const next = afterLineEnds(text, declaredEnd);
    if (more && next + LOOKAHEAD > text.length) return undefined;
    if (next === text.length || matchAt(RECORD_HERE, text, next)) {
      return { header, bodyStart, bodyEnd: declaredEnd, declaredEnd, next };
    }
  }
  const next = matchAt(NEXT_RECORD, text, Math.max(bodyStart, start + 1))?.index ?? text.length;
  return more && next === text.length ? undefined : { header, bodyStart, bodyEnd: next, declaredEnd, next };
}

export function afterLineEnds(text: string, from: number): number {
  let at = from;
  while (at < text.length && at < from + 1024 && (text[at] === '\n' || text[at] === '\r')) at++;
  return at;
}

function endOfHeader(text: string, start: number): number {
  for (let from = start + 1, tries = 0; ; tries++) {
    const found = matchAt(END_OF_HEADER, text, from);
    if (found?.[0][0] !== '\n') return -1;
    from = found.index + found[0].length;
    if (tries === 3 || LENGTH.test(text.slice(start, from)) || !matchAt(MORE_HEADER, text, from)) return from;
  }
}

function matchAt(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}
