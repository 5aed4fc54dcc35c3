// The documents of one window that have a score so far. These are the search's innermost loops. They are exported,
// and call nothing, so that each is compiled alone and keeps its variables in registers.

import { BLOCK } from '../../shared/assembly/packing';
import { countScored } from './counts';
import { COLUMN, Cursor, lengthMask, lengthOf, lengthShift, lengths } from './cursor';
import { collect, threshold } from './top-k';
import { SPREAD, Weights } from './weights';

export const WINDOW: u32 = 1 << 14;

/** For each document of the window, 4 if it is a candidate and 0 if not, and a candidate's score so far. */
const sums = memory.data(WINDOW * 8, 16);
const present = memory.data(WINDOW, 16);
/** The candidates, as offsets in the window. */
const offsets = memory.data(WINDOW * 4 + 16, 16);
const marks = memory.data(WINDOW >> 3, 16);
const chosen = memory.data(BLOCK * 4 + 16, 16);

export let candidateCount: u32 = 0;
let sorted: bool = true;

/**
 * Adds a term's values to the sums of its documents in the window. A document that is not yet a candidate is skipped if
 * its value is at least 0 and below `needed`. If a later term makes it a candidate, its sum lacks that value, but it
 * cannot reach the threshold either way. A negative value is always added, since the document would score too much
 * without it.
 */
export function addPostings(cursor: Cursor, start: u32, needed: u64): void {
  const end = start + WINDOW;
  const before = candidateCount;
  for (let from = start; from < end && cursor.advance(from) < end; from = cursor.block.last + 1) {
    cursor.decodeFrequencies();
    cursor.at = accumulate(cursor.at, start, cursor.weights, needed);
    while (load<u32>(cursor.at) < end) {
      cursor.value();
      cursor.at = accumulate(cursor.at, start, cursor.weights, needed);
    }
  }
  sorted = before === 0 || (sorted && candidateCount === before);
}

/** Adds a term's value to each candidate that holds it, by walking whichever of the two is cheaper. */
export function addToCandidates(cursor: Cursor, start: u32, expectedPostings: u32): void {
  if (candidateCount * 12 < expectedPostings) {
    probeCandidates(cursor, start);
    return;
  }
  const end = start + WINDOW;
  for (let from = start; from < end && cursor.advance(from) < end; from = cursor.block.last + 1) {
    const count = findCandidates(cursor.at, start);
    for (let i: u32 = 0; i < count; i++) {
      cursor.at = load<u32>(chosen + (i << 2));
      add(load<u32>(cursor.at) - start, cursor.value());
    }
  }
}

export function addLengthPart(lengthPart: Weights, start: u32): void {
  for (let i: u32 = 0; i < candidateCount; i++) {
    const offset = load<u32>(i << 2, offsets);
    add(offset, lengthPart.value(0, lengthOf(start + offset)));
  }
}

/** Drops the candidates whose sum is below `needed`. */
export function keepPromising(needed: i64): void {
  let kept: usize = 0;
  for (let at: usize = 0, end = candidateCount << 2; at < end; at += 4) {
    const offset = load<u32>(at, offsets);
    const keep = (<u32>(load<i64>(offset << 3, sums) >= needed)) << 2;
    store<u8>(offset, keep, present);
    store<u32>(kept, offset, offsets);
    kept += keep;
  }
  candidateCount = <u32>kept >> 2;
}

/** Offers the candidates to the top k and clears them. `first` is the number of the window's first document. */
export function collectCandidates(first: u32): void {
  for (let i: u32 = 0; i < candidateCount; i++) {
    const offset = load<u32>(i << 2, offsets);
    const score = load<i64>(offset << 3, sums);
    store<u8>(offset, 0, present);
    if (score >= threshold) collect(first + offset, score);
  }
  candidateCount = 0;
}

/** Goes through decoded postings, and returns the first that is past the window or whose value is not cached. */
export function accumulate(postings: usize, start: u32, weights: Weights, needed: u64): usize {
  const shift = lengthShift;
  const column = lengths + (start << shift);
  const mask = lengthMask;
  const entries = weights.entries;
  const slots = weights.mask;
  let next: usize = candidateCount << 2;
  let at = postings;
  let repeats: usize = 0;
  for (let offset = load<u32>(at) - start; offset < WINDOW; at += 4, offset = load<u32>(at) - start) {
    const length = load<u32>(column + (offset << shift)) & mask;
    const frequency = load<u32>(at, COLUMN);
    const entry = entries + (((length + frequency * SPREAD) & slots) << 4);
    if (load<u32>(entry) !== length || load<u32>(entry, 4) !== frequency) break;
    const value = load<i64>(entry, 8);
    const was = <u32>load<u8>(offset, present);
    const is = was | ((<u32>(<u64>value >= needed)) << 2);
    store<i64>(offset << 3, value + (load<i64>(offset << 3, sums) & -(<i64>(was >> 2))), sums);
    store<u8>(offset, is, present);
    store<u32>(next, offset, offsets);
    next += is - was;
    repeats += was;
  }
  countScored(<u32>(at - postings - repeats) >> 2);
  candidateCount = <u32>next >> 2;
  return at;
}

/** Lists in `chosen` the addresses of a block's postings in the window that are candidates. Returns their number. */
export function findCandidates(postings: usize, start: u32): u32 {
  let next: usize = 0;
  for (let at = postings, offset = load<u32>(at) - start; offset < WINDOW; at += 4, offset = load<u32>(at) - start) {
    store<u32>(next, at, chosen);
    next += load<u8>(offset, present);
  }
  return <u32>next >> 2;
}

function probeCandidates(cursor: Cursor, start: u32): void {
  if (!sorted && candidateCount > 1) sortCandidates();
  for (let i: u32 = 0; i < candidateCount; i++) {
    const offset = load<u32>(i << 2, offsets);
    if (cursor.advance(start + offset) === start + offset) add(offset, cursor.value());
  }
}

function add(offset: u32, value: i64): void {
  store<i64>(offset << 3, load<i64>(offset << 3, sums) + value, sums);
}

/** Sorts the candidates by setting a bit for each in a bitmap of the window. */
function sortCandidates(): void {
  for (let i: u32 = 0; i < candidateCount; i++) {
    const offset = load<u32>(i << 2, offsets);
    store<u64>((offset >> 6) << 3, load<u64>((offset >> 6) << 3, marks) | ((<u64>1) << offset), marks);
  }
  let next: usize = 0;
  for (let first: u32 = 0; next < candidateCount << 2; first += 64) {
    for (let bits = load<u64>(first >> 3, marks); bits; bits &= bits - 1, next += 4) {
      store<u32>(next, first + <u32>ctz(bits), offsets);
    }
    store<u64>(first >> 3, 0, marks);
  }
  sorted = true;
}
