// Decompresses the LZW format of Unix compress (.Z), in which the TREC disks were distributed.
import { CHUNK_BYTES, type Chunks, startsWith } from '../raw.ts';
import { ByteReader } from './byte-reader.ts';
import type { Codec } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

/** The format has no checksum and no end marker, so not all damage can be detected. */
export const compress: Codec = {
  recognises: (head) => startsWith(head, [0x1f, 0x9d]),
  ratio: 2.5,
  decode,
};

const CLEAR = 256;
const MAX_CODES = 1 << 16;

async function* decode(chunks: Chunks, file: string): AsyncGenerator<Buffer> {
  const reader = new ByteReader(chunks);
  const header = await reader.take(3);
  if (header.length < 3) throw truncated('compress', file);
  const lzw = new Lzw(header[2] & 0x1f, header[2] >= 0x80, file);
  for (let input = await reader.peek(32); input.length > 0; input = await reader.peek(32)) {
    reader.drop(lzw.decode(input, input.length < 32));
    yield Buffer.from(lzw.output.subarray(0, lzw.size));
  }
}

/**
 * Each code stands for a string, which is stored as an earlier code (`prefix`) and one more byte (`suffix`). Codes are
 * packed in groups of eight. When the code width changes, the rest of the group is padding.
 */
class Lzw {
  readonly output = Buffer.allocUnsafe(CHUNK_BYTES + 8 * MAX_CODES);
  size = 0;
  private readonly prefix = new Uint16Array(MAX_CODES);
  private readonly suffix = Uint8Array.from({ length: MAX_CODES }, (_, code) => code);
  private readonly length = new Uint32Array(MAX_CODES).fill(1);
  private width = 9;
  private free: number;
  private previous = -1;

  constructor(
    private readonly maxWidth: number,
    private readonly clears: boolean,
    private readonly file: string,
  ) {
    if (maxWidth < 9 || maxWidth > 16) throw corrupt('compress', `codes of ${maxWidth} bits`, file);
    this.free = clears ? CLEAR + 1 : CLEAR;
  }

  /** Fills `output` from whole groups, and returns how many bytes it used. */
  decode(input: Buffer, last: boolean): number {
    let at = 0;
    for (this.size = 0; this.size < CHUNK_BYTES && at < input.length; ) {
      const { width } = this;
      const bytes = Math.min(width, input.length - at);
      if (bytes < width && !last) break;
      if (bytes < width && (8 * bytes) % width >= 8) throw truncated('compress', this.file);
      for (let bit = 0; bit + width <= 8 * bytes && this.width === width; bit += width) {
        const i = at + (bit >> 3);
        const code = ((input[i] | (input[i + 1] << 8) | (input[i + 2] << 16)) >> (bit & 7)) & ((1 << width) - 1);
        if (code === CLEAR && this.clears) {
          [this.width, this.free, this.previous] = [9, CLEAR + 1, -1];
          break;
        }
        this.expand(code);
      }
      at += bytes;
    }
    return at;
  }

  private expand(code: number): void {
    const { prefix, suffix, length, output, previous, free, size } = this;
    if (code > free || (previous < 0 && code >= CLEAR)) throw corrupt('compress', 'an unknown code', this.file);
    // A code may be used just before it is defined. It then means the previous string followed by its own first byte.
    let link = code === free ? previous : code;
    const end = size + length[link];
    for (let at = end - 1; at >= size; at--, link = prefix[link]) output[at] = suffix[link];
    output[end] = output[size];
    this.size = code === free ? end + 1 : end;
    this.previous = code;
    if (previous < 0 || free >= 1 << this.maxWidth) return;
    prefix[free] = previous;
    suffix[free] = output[size];
    length[free] = length[previous] + 1;
    if (++this.free >= 1 << this.width && this.width < this.maxWidth) this.width++;
  }
}
