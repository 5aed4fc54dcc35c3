// The sums of bounds for one window of documents. These are the bounded search's innermost loops. They are exported,
// and call nothing, so that each is compiled alone and keeps its variables in registers.
import { WINDOW } from './cell-list';

/** `scanSums` and `revisitPostings` return once they have found about this many documents. */
export const FOUND_AT_ONCE: u32 = 64;
export const MOST_FOUND: u32 = FOUND_AT_ONCE + 64;

/** An i16 for each document of the window. All are 0 between windows. */
const sums = memory.data(WINDOW * 2, 64);
/** The documents that were found as u32, and their sums as i32. */
export const foundDocuments = memory.data(MOST_FOUND * 4 + 16, 16);
export const foundSums = memory.data(MOST_FOUND * 4 + 16, 16);
export let foundCount: u32 = 0;

/** Adds the bound of each posting from `offsets` up to `end`. Its cell number lies `distance` bytes further on. */
export function addBounds(offsets: usize, end: usize, distance: usize, table: usize): void {
  let at = offsets;
  for (; at + 16 <= end; at += 16) {
    const cells = at + distance;
    addBound(load<u16>(at), load<u16>(cells), table);
    addBound(load<u16>(at, 2), load<u16>(cells, 2), table);
    addBound(load<u16>(at, 4), load<u16>(cells, 4), table);
    addBound(load<u16>(at, 6), load<u16>(cells, 6), table);
    addBound(load<u16>(at, 8), load<u16>(cells, 8), table);
    addBound(load<u16>(at, 10), load<u16>(cells, 10), table);
    addBound(load<u16>(at, 12), load<u16>(cells, 12), table);
    addBound(load<u16>(at, 14), load<u16>(cells, 14), table);
  }
  for (; at < end; at += 2) addBound(load<u16>(at), load<u16>(at + distance), table);
}

function addBound(offset: usize, cell: usize, table: usize): void {
  store<u16>(offset, <u32>load<u16>(offset, sums) + <u32>load<u16>(table + (cell << 1)), sums);
}

/**
 * Finds the documents whose sum is at least `needed`, and clears the sums. It goes from offset `from` towards `end`,
 * and returns where it stopped. `start` is the window's first document.
 */
export function scanSums(from: usize, end: usize, start: u32, needed: i32): usize {
  const below = i16x8.splat(<i16>(needed - 1));
  const zero = i16x8.splat(0);
  let next: usize = 0;
  let at = from;
  for (; at < end; at += 128) {
    const first = i16x8.max_s(greaterOfTwo(at), greaterOfTwo(at + 32));
    const second = i16x8.max_s(greaterOfTwo(at + 64), greaterOfTwo(at + 96));
    if (v128.any_true(i16x8.gt_s(i16x8.max_s(first, second), below))) {
      if (next >= FOUND_AT_ONCE << 2) break;
      let bits = above(at, below) | (above(at + 32, below) << 16);
      bits |= (above(at + 64, below) << 32) | (above(at + 96, below) << 48);
      do {
        const offset = at + ((<usize>ctz(bits)) << 1);
        store<u32>(next, start + (offset >> 1), foundDocuments);
        store<i32>(next, load<i16>(offset, sums), foundSums);
        next += 4;
        bits &= bits - 1;
      } while (bits);
    }
    v128.store(at, zero, sums);
    v128.store(at, zero, sums + 16);
    v128.store(at, zero, sums + 32);
    v128.store(at, zero, sums + 48);
    v128.store(at, zero, sums + 64);
    v128.store(at, zero, sums + 80);
    v128.store(at, zero, sums + 96);
    v128.store(at, zero, sums + 112);
  }
  foundCount = <u32>next >> 2;
  return at;
}

function greaterOfTwo(at: usize): v128 {
  return i16x8.max_s(v128.load(at, sums), v128.load(at, sums + 16));
}

/** A bit for each of 16 sums, which is set if the sum is above `limits`. */
function above(at: usize, limits: v128): u64 {
  const low = i16x8.gt_s(v128.load(at, sums), limits);
  return <u64>(<u32>i8x16.bitmask(i8x16.narrow_i16x8_s(low, i16x8.gt_s(v128.load(at, sums + 16), limits))));
}

/**
 * Like `scanSums`, but visits only the documents of the postings from `offsets` up to `end`, which is quicker if they
 * are few. `needed` is above 0, so a document that has been cleared is not found again through another list.
 */
export function revisitPostings(offsets: usize, end: usize, start: u32, needed: i32): usize {
  let next: usize = 0;
  let at = offsets;
  for (; at < end; at += 2) {
    const offset = <usize>load<u16>(at);
    const sum = <i32>load<i16>(offset, sums);
    store<u16>(offset, 0, sums);
    if (sum < needed) continue;
    store<u32>(next, start + (offset >> 1), foundDocuments);
    store<i32>(next, sum, foundSums);
    next += 4;
    if (next === FOUND_AT_ONCE << 2) {
      at += 2;
      break;
    }
  }
  foundCount = <u32>next >> 2;
  return at;
}

/** Keeps those of the first `count` documents found whose sum is at least `needed`, and returns their number. */
export function keepFound(count: u32, needed: i32): u32 {
  let kept: usize = 0;
  for (let at: usize = 0; at < count << 2; at += 4) {
    const sum = load<i32>(at, foundSums);
    store<u32>(kept, load<u32>(at, foundDocuments), foundDocuments);
    store<i32>(kept, sum, foundSums);
    kept += (<usize>(sum >= needed)) << 2;
  }
  return <u32>kept >> 2;
}
