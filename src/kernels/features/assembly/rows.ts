// A model is evaluated once for each distinct (tf, length) pair. This file finds those pairs, and adds up their values.
import { allocateZeros, release } from '../../shared/assembly/heap';

/**
 * Writes the distinct pairs to `pairs`, and the number of each match's pair to `numbers`. `lengths` has the length of
 * each candidate. Returns how many pairs there are.
 */
export function groupPairs(
  places: usize,
  frequencies: usize,
  count: u32,
  lengths: usize,
  pairs: usize,
  numbers: usize,
): u32 {
  // An open-addressed table, at most a quarter full, of each pair's number plus 1.
  const bits = 34 - clz(count);
  const mask: u32 = (1 << bits) - 1;
  const table = allocateZeros(4 * <f64>(mask + 1));
  let distinct: u32 = 0;
  for (let i: usize = 0; i < count << 2; i += 4) {
    const length = load<u32>(lengths + (load<u32>(places + i) << 2));
    const pair = <u64>load<u32>(frequencies + i) | ((<u64>length) << 32);
    let slot = <u32>((pair * 0x9e3779b97f4a7c15) >> <u64>(64 - bits));
    let entry = load<u32>(table + (slot << 2));
    while (entry !== 0 && load<u64>(pairs + ((entry - 1) << 3)) !== pair) {
      slot = (slot + 1) & mask;
      entry = load<u32>(table + (slot << 2));
    }
    if (entry === 0) {
      store<u64>(pairs + (distinct << 3), pair);
      entry = ++distinct;
      store<u32>(table + (slot << 2), entry);
    }
    store<u32>(numbers + i, entry - 1);
  }
  release(table);
  return distinct;
}

/** Scores are rounded to multiples of one over this. */
const UNIT: f64 = 4294967296;

/**
 * Adds the rounded value of each match's row to the score at its place. It stops at a value whose size is not below
 * `limit`, and returns the number of matches that it added.
 */
export function addValues(values: usize, rowOf: usize, places: usize, count: u32, scores: usize, limit: f64): u32 {
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(values + (load<u32>(rowOf + (i << 2)) << 3));
    if (!(abs(value) < limit)) return i;
    const score = scores + (load<u32>(places + (i << 2)) << 3);
    store<f64>(score, load<f64>(score) + nearest(value * UNIT) * (1 / UNIT));
  }
  return count;
}
