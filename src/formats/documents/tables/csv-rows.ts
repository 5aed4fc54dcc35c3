// Splits CSV bytes into rows and cells, without copying them.
import { bomLength } from '../../input/encoding.ts';
import { CR, LF, SPACE } from '../../input/lines.ts';

export const QUOTE = 0x22;

/** Finds the cells of one row after another, by RFC 4180. A quote that does not start a cell is text. */
export class CsvRows {
  /** Each cell's start and end, inside any quotes. */
  readonly bounds: number[] = [];
  /** The offset after the row. */
  end = 0;
  /** Whether a line end closed the row. */
  complete = false;
  fault?: 'unclosed' | 'stray';

  constructor(
    private readonly bytes: Buffer,
    private readonly separator: number,
  ) {}

  scan(start: number): void {
    const { bytes, bounds, separator } = this;
    bounds.length = 0;
    this.fault = undefined;
    let at = start + bomLength(bytes, start);
    for (; ; at++) {
      while (bytes[at] === SPACE) at++;
      const from = at;
      const close = bytes[at] === QUOTE ? this.closingQuote(at) : -1;
      if (close >= 0) for (at = Math.min(close + 1, bytes.length); bytes[at] === SPACE || bytes[at] === CR; ) at++;
      const after = at;
      while (at < bytes.length && bytes[at] !== separator && bytes[at] !== LF) at++;
      if (close >= 0 && at > after) this.fault ??= 'stray';
      if (bounds.length < 2 * MAX_CELLS) {
        if (close >= 0) bounds.push(from + 1, close);
        else bounds.push(from, at > from && bytes[at - 1] === CR ? at - 1 : at);
      } else bounds[bounds.length - 1] = at;
      if (bytes[at] !== separator) break;
    }
    this.complete = at < bytes.length;
    this.end = Math.min(at + 1, bytes.length);
  }

  private closingQuote(open: number): number {
    const { bytes } = this;
    let at = bytes.indexOf(QUOTE, open + 1);
    while (at >= 0 && bytes[at + 1] === QUOTE) at = bytes.indexOf(QUOTE, at + 2);
    if (at < 0) this.fault = 'unclosed';
    return at < 0 ? bytes.length : at;
  }
}

/**
 * Cells beyond this limit are merged into the last one, which bounds the memory for a row of nothing but separators.
 */
const MAX_CELLS = 1 << 14;
