// Turns a stream of chunks, which may end anywhere, into blocks that end at a record boundary.
import type { DocumentFormat, FileLayout } from '../documents/format.ts';
import { MAX_DOCUMENT_BYTES, ParseError, TOO_LONG } from '../documents/parse-error.ts';

/** Collects chunks in one reused buffer, and calls `read` with each block of complete records. */
export class BlockBuffer {
  private space: Buffer = Buffer.alloc(0);
  private size = 0;
  /** After a failed search for a boundary we wait until the size has doubled, so a long record costs linear time. */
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
    // The extra megabyte allows for bytes between records. Each document's own size is checked when it is read.
    const limit = MAX_DOCUMENT_BYTES + (1 << 20);
    if (this.size >= limit) throw new ParseError(TOO_LONG, 0);
    this.retryAt = end > 0 ? 0 : Math.min(2 * this.size, limit);
  }

  end(): void {
    this.read(this.space.subarray(0, this.size), true);
  }

  /** Passes the complete records in the buffer to `read`, and returns their length in bytes. */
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
