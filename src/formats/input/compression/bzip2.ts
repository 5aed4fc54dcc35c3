// Decompresses bzip2 with the decoder of the unbzip2-stream package.
import { InputError } from '../../../base/errors.ts';
import type { Chunks } from '../raw.ts';
import { ByteReader } from './byte-reader.ts';
import type { Codec } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

/** A file may hold several concatenated streams, as the output of pbzip2 and Wikipedia's dumps do. */
export const bzip2: Codec = {
  recognises: (head) => /^BZh[1-9](1AY&SY|.rE8P\x90)/s.test(head.toString('latin1', 0, 10)),
  ratio: 4,
  decode,
};

/** A block has at most 900,000 symbols of 20 bits, and its tables. */
const MAX_BLOCK_BYTES = 2_400_000;

/** The library's stream has no back-pressure, so its decoder is called block by block. */
async function* decode(chunks: Chunks, file: string): AsyncGenerator<Buffer> {
  const { default: library } = await import('unbzip2-stream/lib/bzip2.js');
  const reader = new ByteReader(chunks);
  const work = new Int32Array(900_000);
  let input: Buffer = Buffer.alloc(0);
  let bit = 0;
  let output = Buffer.allocUnsafe(1 << 20);
  let size = 0;

  function bits(count: number | null): number {
    const end = count === null ? (bit + 7) & ~7 : bit + count;
    if (end > 8 * input.length) throw truncated('bzip2', file);
    let value = 0;
    for (; bit < end; bit++) value = (value << 1) | ((input[bit >> 3] >> (7 - (bit & 7))) & 1);
    return value;
  }
  function emit(byte: number): void {
    if (size === output.length) output = Buffer.concat([output], 2 * size);
    output[size++] = byte;
  }
  async function step<T>(action: () => T): Promise<T> {
    input = await reader.peek(MAX_BLOCK_BYTES);
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? error : corrupt('bzip2', 'a block or its checksum is wrong', file);
    } finally {
      reader.drop(bit >> 3);
      bit &= 7;
    }
  }

  while (await reader.skipZeros()) {
    const blockSize = 100_000 * (await step(() => library.header(bits)));
    for (let crc: number | null = 0; crc !== null; ) {
      const before: number = crc;
      size = 0;
      crc = await step(() => library.decompress(bits, emit, work, blockSize, before));
      if (size > 0) yield Buffer.from(output.subarray(0, size));
    }
  }
}
