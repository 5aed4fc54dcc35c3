import type { DocumentFormat, FileLayout, ReadOptions } from '../documents/format.ts';
import { MAX_DOCUMENT_BYTES } from '../documents/parse-error.ts';
import { type Detection, detectFormat } from '../documents/registry.ts';
import { CHUNK_BYTES } from '../input/raw.ts';
import type { FilePart, RecordRange } from './piece.ts';
import { readStored, type StoredFile } from './stored.ts';

export interface DetectedFormat extends Detection {
  layout: FileLayout;
}

/** A file's format and layout, from the first bytes of its text. */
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
 * Cuts plain text into ranges at record boundaries. It reads only a little around each where the format is seekable,
 * and otherwise walks the records. The file may be growing.
 */
export class RangeSplitter {
  /** Set when a document is past the limit. The last range then holds it, and reading that reports its line. */
  hitSizeLimit = false;
  private start: number;
  /** The furthest boundary that is known. */
  private known: number;
  private first = true;
  /** How much the search for a boundary reads next. */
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

  /** The ranges that can be cut now that the file has `size` bytes, leaving enough for a last one. */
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
