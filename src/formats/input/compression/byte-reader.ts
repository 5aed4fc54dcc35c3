import type { Chunks } from '../raw.ts';

/** Takes counted bytes from a stream whose chunks stay valid. Once the stream has failed, every read fails alike. */
export class ByteReader {
  private readonly source: AsyncIterator<Buffer>;
  protected buffered: Buffer = Buffer.alloc(0);
  private failure: unknown;

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** What comes next, without using it up: at least `size` bytes, unless the stream ends first. */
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

  /** Uses up bytes that `look` has shown. */
  drop(size: number): void {
    this.buffered = this.buffered.subarray(size);
  }

  /** The next `size` bytes if they have already arrived, which saves waiting. Otherwise nothing is used up. */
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

  /** The next `size` bytes as they come. */
  async *stream(size: number, truncated: () => Error): AsyncGenerator<Buffer> {
    for (let left = size; left > 0; ) {
      const chunk = (await this.peek()).subarray(0, left);
      if (chunk.length === 0) throw truncated();
      this.drop(chunk.length);
      left -= chunk.length;
      yield chunk;
    }
  }

  /** Passes over padding, and says whether anything follows it. */
  async skipZeros(): Promise<boolean> {
    for (let bytes = await this.peek(); bytes.length > 0; bytes = await this.peek()) {
      const first = bytes.findIndex((byte) => byte !== 0);
      this.drop(first < 0 ? bytes.length : first);
      if (first >= 0) return true;
    }
    return false;
  }
}
