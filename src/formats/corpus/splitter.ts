// Splits a large uncompressed file into ranges of complete records, so that several workers can read it at once.
import type { DocumentFormat, FileLayout, ReadOptions } from '../documents/format.ts';
import { MAX_DOCUMENT_BYTES } from '../documents/parse-error.ts';
import { type Detection, detectFormat } from '../documents/registry.ts';
import { CHUNK_BYTES } from '../input/raw.ts';
import type { FilePart, RecordRange } from './piece.ts';
import { readStored, type StoredFile } from './stored.ts';

export interface DetectedFormat extends Detection {
  layout: FileLayout;
}

/** Detects a file's format and layout from `head`, the first bytes of its text. */
export function detectFormatAndLayout(
  head: Buffer | undefined,
  file: Pick<FilePart, 'id' | 'loose'>,
  options: ReadOptions,
): DetectedFormat {
  if (!head) return { layout: { preamble: 0 } };
  const text = head.toString('latin1');
  const { format, looksLike } = detectFormat(text, options.format, file.loose);
  const layout = format?.layout?.(text, options) ?? { preamble: 0, path: format?.whole ? file.id : undefined };
  return { format, looksLike, layout };
}

/**
 * Finds the ranges of one file, which may still be growing. In a seekable format it jumps to each ideal split point and
 * reads a small window there. In any other it walks the records from the start. A window that holds no record boundary
 * is doubled and read again.
 */
export class RangeSplitter {
  /** Set when a document exceeds the size limit. It then falls in the last range, whose reader reports its line. */
  hitSizeLimit = false;
  private start: number;
  /** The offset of the furthest record boundary found so far. */
  private known: number;
  private first = true;
  /** How many bytes the next search for a boundary reads. */
  private windowBytes: number;

  constructor(
    private readonly file: StoredFile,
    private readonly found: DetectedFormat,
    textStart: number,
    private readonly pieceBytes: number,
  ) {
    this.start = this.known = textStart + found.layout.preamble;
    this.windowBytes = this.firstWindowBytes(found.format);
  }

  /** Yields the ranges that can be cut now that the file has `size` bytes. It leaves enough for `rest` to return. */
  *cut(size: number): Generator<RecordRange> {
    const { format, layout } = this.found;
    if (!format?.seekable && !format?.divisible) {
      this.hitSizeLimit = format?.whole === true && size - this.start > MAX_DOCUMENT_BYTES + CHUNK_BYTES;
      return;
    }
    while (!this.hitSizeLimit && size - this.start > 1.5 * this.pieceBytes) {
      const ideal = this.start + this.pieceBytes;
      const from = format.seekable ? ideal : this.known;
      if (from + this.windowBytes >= size) return;
      const length = format.cut(readStored(this.file, from, from + this.windowBytes), layout);
      this.hitSizeLimit = length === 0 && this.windowBytes > MAX_DOCUMENT_BYTES;
      this.windowBytes =
        length > 0 ? this.firstWindowBytes(format) : Math.min(2 * this.windowBytes, MAX_DOCUMENT_BYTES + (4 << 20));
      if (length > 0) this.known = from + length;
      if (this.known >= ideal) yield this.until(this.known, false);
    }
  }

  rest(size: number): RecordRange {
    return this.until(size, true);
  }

  private until(end: number, last: boolean): RecordRange {
    const { format, layout, looksLike } = this.found;
    const range = {
      start: Math.min(this.start, end),
      end,
      first: this.first,
      last,
      format: format?.name,
      looksLike,
      layout,
    };
    this.start = end;
    this.first = false;
    return range;
  }

  private firstWindowBytes(format?: DocumentFormat): number {
    return Math.min(format?.seekable ? 1 << 14 : CHUNK_BYTES, Math.ceil(this.pieceBytes / 8));
  }
}
