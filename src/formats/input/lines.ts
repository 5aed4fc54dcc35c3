// Counts lines, to turn an offset into a line number for a message.

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;

/** How many lines end before `end`. */
export function countLines(bytes: Buffer, end = bytes.length): number {
  let count = 0;
  for (let at = bytes.indexOf(LF); at >= 0 && at < end; at = bytes.indexOf(LF, at + 1)) count++;
  return count;
}

/** The line that holds `offset`, counted from 1. Call it when reporting, so that a parser need not count as it goes. */
export function lineAt(text: Buffer | string, offset: number): number {
  return 1 + countLines(typeof text === 'string' ? Buffer.from(text.slice(0, offset)) : text.subarray(0, offset));
}

/** Like `lineAt`, for many offsets that never decrease, in one pass over the text. */
export function lineCounter(text: Buffer | string): (offset: number) => number {
  let line = 1;
  let end = text.indexOf('\n');
  return (offset) => {
    for (; end >= 0 && end < offset; end = text.indexOf('\n', end + 1)) line++;
    return line;
  };
}
