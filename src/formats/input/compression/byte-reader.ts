// Reads given numbers of bytes from a stream of chunks, for the decompressors and archive readers.
import type { Chunks } from '../raw.ts';

/** The stream must not reuse its chunks. Once it has failed, every later read throws the same error. */
export class ByteReader {
  private readonly source: AsyncIterator<Buffer>;
  protected buffered: Buffer = Buffer.alloc(0);
  private failure: unknown;

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** Returns the next bytes without consuming them. There are at least `size`, unless the stream ends first. */
  async peek(size = 1): Promise<Buffer> {
    if (this.failure) throw this.failure;
    const parts = this.buffered.length > 0 ? [this.buffered] : [];
    try {
      for (let have = this.buffered.length; have < size; ) {
        const next = await this.source.next();
        if (next.done) break;
        parts.push(next.value);
        have += next.value.length;
      }
    } catch (error) {
      this.failure = error;
      throw error;
    }
    this.buffered = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.buffered;
  }

  /** Consumes bytes that `peek` has returned. */
  drop(size: number): void {
    this.buffered = this.buffered.subarray(size);
  }

  /** Takes the next `size` bytes if they are already buffered, which saves an await. Otherwise it consumes nothing. */
  takeBuffered(size: number): Buffer | undefined {
    if (this.failure || this.buffered.length < size) return undefined;
    const bytes = this.buffered.subarray(0, size);
    this.drop(size);
    return bytes;
  }

  /** The next `size` bytes, or fewer at the end of the stream. */
  async take(size: number): Promise<Buffer> {
    const bytes = (await this.peek(size)).subarray(0, size);
    this.drop(size);
    return bytes;
  }

  /** Yields the next `size` bytes in chunks, as they arrive. */
  async *stream(size: number, truncated: () => Error): AsyncGenerator<Buffer> {
    for (let left = size; left > 0; ) {
      const chunk = (await this.peek()).subarray(0, left);
      if (chunk.length === 0) throw truncated();
      this.drop(chunk.length);
      left -= chunk.length;
      yield chunk;
    }
  }

  /** Skips zero bytes, and returns whether anything follows them. */
  async skipZeros(): Promise<boolean> {
    for (let bytes = await this.peek(); bytes.length > 0; bytes = await this.peek()) {
      const first = bytes.findIndex((byte) => byte !== 0);
      this.drop(first < 0 ? bytes.length : first);
      if (first >= 0) return true;
    }
    return false;
  }
}
