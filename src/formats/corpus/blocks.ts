import type { DocumentFormat, FileLayout } from '../documents/format.ts';
import { MAX_DOCUMENT_BYTES, ParseError, TOO_LONG } from '../documents/parse-error.ts';

/** Regroups chunks that are cut anywhere into blocks of whole records, in one buffer that it reuses. */
export class BlockBuffer {
  private space: Buffer = Buffer.alloc(0);
  private size = 0;
  /** Looking for a boundary again only when the size has doubled keeps a long record's cost linear. */
  private retryAt = 0;

  /** `offset` is where in the text the first chunk starts, and from then on where the current block starts. */
  constructor(
    private readonly format: DocumentFormat,
    public offset: number,
    private readonly read: (block: Buffer, last: boolean) => void,
    private readonly layout: FileLayout = { preamble: 0 },
  ) {}

  push(chunk: Buffer): void {
    if (this.size + chunk.length > this.space.length) {
      const larger = Buffer.allocUnsafe(2 * (this.size + chunk.length));
      this.space.copy(larger, 0, 0, this.size);
      this.space = larger;
    }
    this.size += chunk.copy(this.space, this.size);
    if (this.size < this.retryAt) return;
    const end = this.passWhole();
    // The slack is for what lies between records. Each document's own size is checked as it is read.
    const limit = MAX_DOCUMENT_BYTES + (1 << 20);
    if (this.size >= limit) throw new ParseError(TOO_LONG, 0);
    this.retryAt = end > 0 ? 0 : Math.min(2 * this.size, limit);
  }

  end(): void {
    this.read(this.space.subarray(0, this.size), true);
  }

  /** Passes on the whole records that it holds, and returns their length. */
  passWhole(): number {
    const end = this.format.cut(this.space.subarray(0, this.size), this.layout);
    if (end === 0) return 0;
    this.read(this.space.subarray(0, end), false);
    this.space.copyWithin(0, end, this.size);
    this.size -= end;
    this.offset += end;
    return end;
  }
}
