// The host of the marks kernel. A mark is one of the few bytes that give a document format its structure, such as `<`
// or a line feed. A reader jumps from mark to mark instead of testing every byte of the text between them.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

/** Text is copied to the kernel this many bytes at a time, so that it stays in the processor's cache. */
const STEP = 1 << 15;

let shared: { kernel: Kernel<KernelInterface>; text: number; bits: number; found: Int32Array } | undefined;

function loadKernel(): NonNullable<typeof shared> {
  const kernel = new Kernel<KernelInterface>('marks', {});
  const text = kernel.exports.allocate(STEP);
  const bits = kernel.exports.allocate(STEP / 8);
  return { kernel, text, bits, found: new Int32Array(kernel.bytes.buffer, bits, STEP / 32) };
}

/** Finds every occurrence of the bytes `a`, `b` and `c` in a block. `scan` builds a bitmap, and `next` searches it. */
export class Marks {
  private words = new Int32Array(0);
  private length = 0;

  constructor(
    private readonly a: number,
    private readonly b: number,
    private readonly c = b,
  ) {}

  scan(block: Uint8Array): void {
    shared ??= loadKernel();
    const { kernel, text, bits, found } = shared;
    const { length } = block;
    if (this.words.length <= length >> 5) this.words = new Int32Array((length >> 4) + 1);
    for (let at = 0; at < length; at += STEP) {
      const step = block.subarray(at, at + STEP);
      kernel.bytes.set(step, text);
      kernel.exports.mark(text, step.length, bits, this.a, this.b, this.c);
      this.words.set(found.subarray(0, (step.length + 31) >> 5), at >> 5);
    }
    // A sentinel bit at the end of the block lets `next` search without a bounds check.
    this.words[length >> 5] |= 1 << (length & 31);
    this.length = length;
  }

  /** The offset of the first mark at or after `from`, or the block's length. */
  next(from: number): number {
    if (from >= this.length) return this.length;
    const { words } = this;
    let index = from >> 5;
    let word = words[index] & (-1 << (from & 31));
    while (word === 0) word = words[++index];
    return (index << 5) + 31 - Math.clz32(word & -word);
  }
}
