// Copies and compares short byte strings. For a few bytes, these are faster than `memory.copy` and `memory.compare`.

/** Copies 16 bytes at a time, so it may write up to 16 bytes past the end. Returns `target + length`. */
export function copyShort(target: usize, source: usize, length: usize): usize {
  v128.store(target, v128.load(source));
  for (let i: usize = 16; i < length; i += 16) v128.store(target + i, v128.load(source + i));
  return target + length;
}

export function sharedPrefix(a: usize, b: usize, limit: u32): u32 {
  for (let i: u32 = 0; i < limit; i += 16) {
    const different = i8x16.bitmask(i8x16.ne(v128.load(a + i), v128.load(b + i)));
    if (different !== 0) return min(limit, i + ctz(different));
  }
  return limit;
}

export function compareBytes(a: usize, aLength: u32, b: usize, bLength: u32): i32 {
  const limit = min(aLength, bLength);
  const shared = sharedPrefix(a, b, limit);
  return shared === limit ? <i32>aLength - <i32>bLength : <i32>load<u8>(a + shared) - <i32>load<u8>(b + shared);
}

/** Keeps the first `length` bytes of a little-endian word. */
export function lowBytes(word: u64, length: u32): u64 {
  return select<u64>(word, word & (((<u64>1) << ((<u64>length) << 3)) - 1), length >= 8);
}

/** A signed integer that orders strings by their first eight bytes. */
export function prefixKey(text: usize, length: u32): i64 {
  return bswap<u64>(lowBytes(load<u64>(text), length)) ^ i64.MIN_VALUE;
}
