import type { Chunks } from './raw.ts';

/** Takes counted bytes from a stream whose chunks stay valid. Once the stream has failed, every read fails alike. */
export class ByteReader {
  private readonly source: AsyncIterator<Buffer>;
  protected held: Buffer = Buffer.alloc(0);
  private failure: unknown;

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** What comes next, without using it up: at least `size` bytes, unless the stream ends first. */
  async look(size = 1): Promise<Buffer> {
    if (this.failure) throw this.failure;
    const parts = this.held.length > 0 ? [this.held] : [];
    try {
      for (let have = this.held.length; have < size; ) {
        const next = await this.source.next();
        if (next.done) break;
        parts.push(next.value);
        have += next.value.length;
      }
    } catch (error) {
      this.failure = error;
      throw error;
    }
    this.held = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.held;
  }

  /** Uses up bytes that `look` has shown. */
  drop(size: number): void {
    this.held = this.held.subarray(size);
  }

  /** The next `size` bytes if they have already arrived, which saves waiting. Otherwise nothing is used up. */
  takeHeld(size: number): Buffer | undefined {
    if (this.failure || this.held.length < size) return undefined;
    const bytes = this.held.subarray(0, size);
    this.drop(size);
    return bytes;
  }

  /** The next `size` bytes, or fewer at the end of the stream. */
  async take(size: number): Promise<Buffer> {
    const bytes = (await this.look(size)).subarray(0, size);
    this.drop(size);
    return bytes;
  }

  /** The next `size` bytes as they come. */
  async *stream(size: number, truncated: () => Error): AsyncGenerator<Buffer> {
    for (let left = size; left > 0; ) {
      const chunk = (await this.look()).subarray(0, left);
      if (chunk.length === 0) throw truncated();
      this.drop(chunk.length);
      left -= chunk.length;
      yield chunk;
    }
  }

  /** Passes over padding, and says whether anything follows it. */
  async skipZeros(): Promise<boolean> {
    for (let bytes = await this.look(); bytes.length > 0; bytes = await this.look()) {
      const first = bytes.findIndex((byte) => byte !== 0);
      this.drop(first < 0 ? bytes.length : first);
      if (first >= 0) return true;
    }
    return false;
  }
}
