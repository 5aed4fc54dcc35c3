// The documents whose bounds are high enough that they may be among the best k. A histogram of their bounds follows
// the k-th greatest, and the cut-off for new documents stays a margin below that.
import { allocate } from '../../shared/assembly/heap';
import { GREATEST_BOUND, QueryList } from './bound-tables';

/** Below every bound, including one that a length part has lowered. */
export const NO_CUTOFF: i32 = -2 * GREATEST_BOUND;
const BIN_BITS: i32 = 4;
const MIDDLE_BIN: i32 = (GREATEST_BOUND + 1) >> BIN_BITS;
const counts = memory.data(2 * MIDDLE_BIN * 4, 16);

/** Each entry is u32 document | i32 bound. */
export let entries: usize = 0;
export let entriesEnd: usize = 0;
/** Every document that was turned away has a bound below this. */
export let cutoff: i32 = NO_CUTOFF;
/** At least k documents have this bound or more. It is NO_CUTOFF until there are k. */
export let kthBound: i32 = NO_CUTOFF;
let depth: u32 = 0;
let fixedMargin: i32 = 0;
let marginShift: i32 = 0;
let isFixed: bool = false;
/** The highest bin with at least k bounds in it and above it, and how many lie above it. */
let lowest: u32 = 0;
let above: u32 = 0;

/** Makes room for `most` documents. The margin is `margin` plus the k-th bound divided by 2^`shift`. */
export function openShortlist(most: f64, k: u32, margin: i32, shift: i32): void {
  entries = entriesEnd = allocate(most * 8);
  memory.fill(counts, 0, 2 * MIDDLE_BIN * 4);
  cutoff = kthBound = NO_CUTOFF;
  depth = k;
  fixedMargin = margin;
  marginShift = shift;
  isFixed = false;
  lowest = above = 0;
}

/**
 * Sets a first cut-off from one list of at least k postings. If no bound is negative, then k documents have sums that
 * reach the list's k-th greatest bound. The list's first postings are enough to give a useful one.
 */
export function seedCutoff(each: QueryList): void {
  const cells = each.list.cellNumbers;
  const table = each.table;
  const end = cells + ((<usize>min<f64>(each.list.size, <f64>depth * 8 + 512)) << 1);
  for (let at = cells; at < end; at += 2) {
    const bin = (<usize>(load<u16>(table + ((<usize>load<u16>(at)) << 1)) >> BIN_BITS)) << 2;
    store<u32>(bin, load<u32>(bin, counts) + 1, counts);
  }
  const highest = each.bound >> BIN_BITS;
  let bin = highest;
  for (let reached = load<u32>(bin << 2, counts); reached < depth; reached += load<u32>(bin << 2, counts)) bin--;
  memory.fill(counts, 0, (highest + 1) << 2);
  raiseCutoff(bin + MIDDLE_BIN);
}

/** Empties the shortlist, which will then take every document whose bound is at least `least`. */
export function reopenShortlist(least: i32): void {
  entriesEnd = entries;
  cutoff = least;
  kthBound = NO_CUTOFF;
  isFixed = true;
}

/** Adds documents, from arrays of u32 and of i32 bounds that reach the cut-off. */
export function addToShortlist(documents: usize, bounds: usize, count: u32): void {
  let next = entriesEnd;
  let bin = lowest;
  let higher = above;
  for (let i: usize = 0; i < count << 2; i += 4, next += 8) {
    const bound = load<i32>(bounds + i);
    store<u32>(next, load<u32>(documents + i));
    store<i32>(next, bound, 4);
    const own = <u32>((bound >> BIN_BITS) + MIDDLE_BIN);
    store<u32>(own << 2, load<u32>(own << 2, counts) + 1, counts);
    higher += <u32>(own > bin);
  }
  entriesEnd = next;
  if (isFixed) return;
  while (higher >= depth) higher -= load<u32>(++bin << 2, counts);
  above = higher;
  if (bin > lowest) raiseCutoff(bin);
}

function raiseCutoff(bin: u32): void {
  lowest = bin;
  kthBound = (<i32>bin - MIDDLE_BIN) << BIN_BITS;
  cutoff = max(cutoff, kthBound - fixedMargin - (abs(kthBound) >> marginShift));
}
