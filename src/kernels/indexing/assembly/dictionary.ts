// A hash table from byte strings to i32 values, with open addressing. An entry is 16 bytes.
//
//   up to 12 bytes: the bytes, padded with zeros                       | i32 value
//   longer:         u8 0 | u24 length | u32 hash | u32 address of a copy | i32 value
//
// Strings are not empty and hold no zero byte, so an entry that starts with eight zeros is free.
import { copyShort, lowBytes, sharedPrefix } from '../../shared/assembly/bytes';
import { allocate, allocateZeros } from '../../shared/assembly/heap';

export const INLINE_BYTES: u32 = 12;
const FIRST_BITS: u32 = 12;
const POOL_BYTES: u32 = 1 << 16;

let pool: usize = 0;
let poolEnd: usize = 0;

/** Forgets the pool, whose memory has been released. */
export function resetPool(): void {
  pool = 0;
  poolEnd = 0;
}

/** Allocates a small record at a multiple of 4, without the padding that `allocate` adds. */
export function pooled(bytes: u32): usize {
  if (pool + bytes + 16 > poolEnd) {
    pool = allocate(POOL_BYTES + bytes);
    poolEnd = pool + POOL_BYTES + bytes;
  }
  const address = pool;
  pool += (bytes + 3) & ~3;
  return address;
}

export function hashInline(low: u64, high: u32): u32 {
  return <u32>(((low ^ (<u64>high * 0xc2b2ae3d27d4eb4f)) * 0x9e3779b97f4a7c15) >> 32);
}

@unmanaged
export class Dictionary {
  entries: usize;
  /** A hash shifted right by this is its first slot. */
  shift: u32;
  size: u32;

  static create(): Dictionary {
    const dictionary = changetype<Dictionary>(allocateZeros(offsetof<Dictionary>()));
    dictionary.entries = allocateZeros(<u32>(16 << FIRST_BITS));
    dictionary.shift = 32 - FIRST_BITS;
    return dictionary;
  }

  /** The address of the string's value, or 0. */
  find(text: usize, length: u32): usize {
    const inline = length <= INLINE_BYTES;
    const low = lowKey(text, length);
    const high = inline ? highKey(text, length) : 0;
    const mask = <u32>-1 >> this.shift;
    let slot = hashInline(low, high) >> this.shift;
    while (true) {
      const entry = this.entries + (slot << 4);
      slot = (slot + 1) & mask;
      if (load<u64>(entry) === 0) return 0;
      if (load<u64>(entry) !== low) continue;
      const other = load<u32>(entry, 8);
      if (inline ? other === high : sharedPrefix(other, text, length) === length) return entry + 12;
    }
  }

  /** Adds a string, which must not be in the table yet. */
  add(text: usize, length: u32, value: i32): void {
    if (++this.size > <u32>-1 >> (this.shift + 1)) this.grow();
    let high = highKey(text, length);
    if (length > INLINE_BYTES) {
      high = <u32>pooled(length);
      copyShort(high, text, length);
    }
    this.place(lowKey(text, length), high, value);
  }

  private place(low: u64, high: u32, value: i32): void {
    const mask = <u32>-1 >> this.shift;
    let slot = hashInline(low, low & 255 ? high : 0) >> this.shift;
    while (load<u64>(this.entries + (slot << 4)) !== 0) slot = (slot + 1) & mask;
    const entry = this.entries + (slot << 4);
    store<u64>(entry, low);
    store<u32>(entry, high, 8);
    store<i32>(entry, value, 12);
  }

  private grow(): void {
    const old = this.entries;
    const bytes = (<usize>16) << (32 - this.shift);
    this.entries = allocateZeros(<f64>bytes * 2);
    this.shift--;
    for (let entry = old; entry < old + bytes; entry += 16) {
      if (load<u64>(entry) !== 0) this.place(load<u64>(entry), load<u32>(entry, 8), load<i32>(entry, 12));
    }
  }
}

function lowKey(text: usize, length: u32): u64 {
  if (length <= INLINE_BYTES) return lowBytes(load<u64>(text), length);
  let hash: u64 = 0;
  for (let i: u32 = 0; i < length; i += 8) {
    hash = rotl<u64>(hash ^ lowBytes(load<u64>(text + i), length - i), 29) * 0x9e3779b97f4a7c15;
  }
  return (hash & 0xffffffff00000000) | (length << 8);
}

function highKey(text: usize, length: u32): u32 {
  return length > 8 ? <u32>lowBytes(load<u32>(text, 8), length - 8) : 0;
}
