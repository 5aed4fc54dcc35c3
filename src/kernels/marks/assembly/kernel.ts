// Finds three given bytes in a text with SIMD, and records their positions in a bitmap.

export { allocate, heapTop, release } from '../../shared/assembly/heap';

/**
 * Sets bit i of `bits` where byte i of `text` is a, b or c. It takes 32 bytes at a time, so it may read past the end.
 */
export function mark(text: usize, length: usize, bits: usize, a: u8, b: u8, c: u8): void {
  const as = i8x16.splat(a);
  const bs = i8x16.splat(b);
  const cs = i8x16.splat(c);
  for (let at: usize = 0; at < length; at += 32) {
    const low = matches(v128.load(text + at), as, bs, cs);
    const high = matches(v128.load(text + at, 16), as, bs, cs);
    store<u32>(bits + (at >> 3), low | (high << 16));
  }
}

function matches(bytes: v128, a: v128, b: v128, c: v128): u32 {
  return i8x16.bitmask(v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), i8x16.eq(bytes, c)));
}
