// Numbers the distinct rows among some postings, so that the host evaluates a model once for each. A row has a
// frequency and a length for each part of a document, as in src/models/tables.ts. Rows are numbered from 1, and the
// number 0 stands for a document without the term.
import { allocate, allocateZeros } from '../../shared/assembly/heap';
import { parts, STRIDE, size } from './chunk';

/** Which lengths tell rows apart. */
export const NO_LENGTHS: u32 = 0;
export const LENGTHS_WITH_TERM: u32 = 1;

@unmanaged
export class Rows {
  /** Row n starts `(n - 1) * parts` pairs into `pairs`. */
  pairs: usize;
  count: u32;
  capacity: u32;
  /** A hash table of u16 row numbers, never more than half full. */
  slots: usize;
  bits: u32;
  lengthRule: u32;

  clear(): void {
    if (this.count > 0) memory.fill(this.slots, 0, 2 << this.bits);
    this.count = 0;
  }

  /** Returns the number of a row, and adds the row if it is new. Each part's value lies a stride after the last one's. */
  @inline
  identify(frequencies: usize, lengths: usize): u32 {
    const fresh = this.pairs + ((this.count * parts) << 3);
    let hash: u32 = 0;
    for (let part: u32 = 0; part < parts; part++) {
      const frequency = load<u32>(frequencies + part * STRIDE);
      const isIgnored = this.lengthRule === NO_LENGTHS || (this.lengthRule === LENGTHS_WITH_TERM && frequency === 0);
      const length = isIgnored ? 1 : load<u32>(lengths + part * STRIDE);
      store<u64>(fresh + (part << 3), ((<u64>length) << 32) | frequency);
      hash = (hash + frequency * 0x1b873593 + length) * 0x9e3779b1;
    }
    let slot = hash >> (32 - this.bits);
    let row = <u32>load<u16>(this.slots + (slot << 1));
    while (row !== 0 && !isSame(this.pairs + (((row - 1) * parts) << 3), fresh)) {
      slot = (slot + 1) & ((1 << this.bits) - 1);
      row = load<u16>(this.slots + (slot << 1));
    }
    if (row !== 0) return row;
    store<u16>(this.slots + (slot << 1), ++this.count);
    return this.count;
  }
}

/** `capacity` must be less than 2^15. */
export function createRows(capacity: u32, lengthRule: u32): Rows {
  const rows = changetype<Rows>(allocate(offsetof<Rows>()));
  rows.pairs = allocate(8.0 * parts * (capacity + 1));
  rows.count = 0;
  rows.capacity = capacity;
  rows.bits = 33 - clz(capacity);
  rows.slots = allocateZeros(<f64>(2 << rows.bits));
  rows.lengthRule = lengthRule;
  return rows;
}

export function rowsAddress(rows: Rows): usize {
  return rows.pairs;
}

/**
 * Writes a u16 row number to `numbers` for each document of the chunk, and returns how many rows there are. A document
 * has a row if its value in the column `present` is not 0.
 */
export function identifyRows(rows: Rows, present: usize, frequencies: usize, lengths: usize, numbers: usize): u32 {
  rows.clear();
  for (let at: usize = 0; at < size << 2; at += 4)
    store<u16>(numbers + (at >> 1), load<u32>(present + at) ? rows.identify(frequencies + at, lengths + at) : 0);
  return rows.count;
}

/**
 * Gives each document of the chunk the value of its row, as an f32. `values` has an f64 for each row, and is overwritten.
 * Returns the largest absolute value, or NaN if any value is NaN.
 */
export function spreadValues(values: usize, count: u32, numbers: usize, target: usize): f64 {
  let largest: f64 = 0;
  // The values are packed into f32s in place, after a first one for the number 0.
  for (let row: u32 = 0; row < count; row++) {
    const value = load<f64>(values + (row << 3));
    largest = max(largest, abs(value));
    store<f32>(values + (row << 2), <f32>value, 4);
  }
  store<f32>(values, 0);
  for (let i: u32 = 0, end = size; i < end; i++)
    store<u32>(target + (i << 2), load<u32>(values + ((<u32>load<u16>(numbers + (i << 1))) << 2)));
  return largest;
}

function isSame(row: usize, other: usize): bool {
  let different: u64 = 0;
  for (let at: usize = 0; at < parts << 3; at += 8) different |= load<u64>(row + at) ^ load<u64>(other + at);
  return different === 0;
}
