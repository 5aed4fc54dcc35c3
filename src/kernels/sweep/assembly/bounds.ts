// Adds upper bounds on what a term contributes to the documents of a window. The searches are divided into eight groups,
// and a bound is a vector of eight f32s, with one lane for each group. A posting's bound is the product of two vectors:
// the term's weights, and the greatest value that the models give to a posting like it. Those values are found in one
// of two ways.
//
// By class: under a saturating model, all terms share one table for each part of a document, with a cell for each
// frequency and class of length. Saturation is concave, so the sum of the parts' bounds is a bound for the whole.
//
// By row: under any other model, each term numbers its distinct rows, and asks the host for the bounds of new ones.
import { allocate, allocateZeros } from '../../shared/assembly/heap';
import { firstPart, parts, STRIDE, WINDOW } from './chunk';
import { CLASSES, Lengths, shortestInClass } from './lengths';
import { List } from './lists';
import { createRows, Rows } from './rows';

/** Writes a bound for each of `count` rows of a term, which start at `rows`. */
declare function boundRows(term: u32, rows: usize, count: u32, bounds: usize): void;

export const BOUND_BYTES: u32 = 32;
/** The last frequency of a class table stands for all greater ones too. */
const FREQUENCIES: u32 = 32;
const TABLE_BYTES: u32 = FREQUENCIES * CLASSES * BOUND_BYTES;
/** The cells of one frequency take 2^11 bytes. */
const ROW_SHIFT: u32 = 11;
const MOST_ROWS: u32 = 32_767;

@unmanaged
class RowBounds {
  rows: Rows;
  bounds: usize;
  /** Whether the term is monotone, so that a greater frequency and a shorter length give a bound. */
  isMonotone: bool;
}

@unmanaged
class Bound {
  /** Adds the product of a cell and the weights, whose two halves are `low` and `high`, to a document's sums. */
  @inline
  static addProduct(sums: usize, cell: usize, low: v128, high: v128): void {
    v128.store(sums, f32x4.add(v128.load(sums), f32x4.mul(v128.load(cell), low)));
    v128.store(sums, f32x4.add(v128.load(sums, 16), f32x4.mul(v128.load(cell, 16), high)), 16);
  }

  /** Adds a posting's bound, given the row of a class table that has its frequency. */
  @inline
  static add(origin: usize, document: u32, row: usize, classes: usize, low: v128, high: v128): void {
    const cell = row + <u32>load<u8>(classes + document) * BOUND_BYTES;
    Bound.addProduct(origin + document * BOUND_BYTES, cell, low, high);
  }
}

let classTables: usize = 0;
/** The greatest values of one lane, by frequency and class. */
const laneTable = allocateZeros(FREQUENCIES * CLASSES * 4);
/** Each class's shortest length as the models see it, in f32s. */
let shortest: usize = 0;
/** Room for one row, laid out as in a chunk: the frequencies, and 4 bytes later the lengths. */
let draft: usize = 0;
const rowNumbers = allocate(WINDOW * 2);

export function createClassBounds(shortestLengths: usize): void {
  shortest = shortestLengths;
  classTables = allocateZeros(TABLE_BYTES * parts);
}

/** Includes a model whose value is `scale * tf / (tf + fixed + perToken * length)` in the lane that is being built. */
export function raiseClassBounds(fixed: f32, perToken: f32, scale: f32): void {
  const scales = f32x4.splat(scale);
  for (let at: usize = 0; at < CLASSES * 4; at += 16) {
    const half = f32x4.add(f32x4.splat(fixed), f32x4.mul(f32x4.splat(perToken), v128.load(shortest + at)));
    let frequency = f32x4.splat(0);
    let cell = laneTable + at;
    for (let row: u32 = 1; row < FREQUENCIES - 1; row++) {
      frequency = f32x4.add(frequency, f32x4.splat(1));
      cell += CLASSES * 4;
      const value = f32x4.div(f32x4.mul(scales, frequency), f32x4.add(frequency, half));
      v128.store(cell, f32x4.pmax(v128.load(cell), value));
    }
    v128.store(cell, f32x4.pmax(v128.load(cell, CLASSES * 4), scales), CLASSES * 4);
  }
}

/** Moves the lane that has been built into a part's table, and starts a new one. */
export function useClassBounds(part: u32, lane: u32): void {
  const target = classTables + part * TABLE_BYTES + (lane << 2);
  for (let cell: u32 = 0; cell < FREQUENCIES * CLASSES; cell++)
    store<u32>(target + cell * BOUND_BYTES, load<u32>(laneTable + (cell << 2)));
  memory.fill(laneTable, 0, FREQUENCIES * CLASSES * 4);
}

/** Makes a term keep its bounds by row. */
export function useRowBounds(list: List, postings: u32, lengthRule: u32, isMonotone: bool): void {
  const own = changetype<RowBounds>(allocate(offsetof<RowBounds>()));
  own.rows = createRows(min(postings, MOST_ROWS), lengthRule);
  own.bounds = allocate(own.rows.capacity * BOUND_BYTES);
  own.isMonotone = isMonotone;
  list.rowBounds = changetype<usize>(own);
  draft = allocate(parts * STRIDE);
}

/** `origin` is where the sums of the segment's document 0 would lie. */
export function addClassBounds(list: List, part: u32, lengths: Lengths, weights: usize, origin: usize): void {
  const table = classTables + part * TABLE_BYTES;
  const classes = lengths.classes;
  const gap = (1 + firstPart + part) * list.stride;
  const low = v128.load(weights);
  const high = v128.load(weights, 16);
  const stop = list.stop;
  let at = list.start;
  for (; at + 16 <= stop; at += 16) {
    const documents = v128.load(at);
    const frequencies = v128.load(at + gap);
    // Most postings of a term have none in a short field.
    if (!v128.any_true(frequencies)) continue;
    const rows = i32x4.add(
      i32x4.splat(table),
      i32x4.shl(i32x4.min_u(frequencies, i32x4.splat(FREQUENCIES - 1)), ROW_SHIFT),
    );
    Bound.add(origin, i32x4.extract_lane(documents, 0), i32x4.extract_lane(rows, 0), classes, low, high);
    Bound.add(origin, i32x4.extract_lane(documents, 1), i32x4.extract_lane(rows, 1), classes, low, high);
    Bound.add(origin, i32x4.extract_lane(documents, 2), i32x4.extract_lane(rows, 2), classes, low, high);
    Bound.add(origin, i32x4.extract_lane(documents, 3), i32x4.extract_lane(rows, 3), classes, low, high);
  }
  for (; at < stop; at += 4)
    Bound.add(
      origin,
      load<u32>(at),
      table + (min(load<u32>(at + gap), FREQUENCIES - 1) << ROW_SHIFT),
      classes,
      low,
      high,
    );
}

/** `lengths` is the address of each part's `Lengths`. */
export function addRowBounds(list: List, term: u32, lengths: usize, weights: usize, origin: usize): void {
  const own = changetype<RowBounds>(list.rowBounds);
  const rows = own.rows;
  const start = list.start;
  const stop = list.stop;
  if (rows.count + ((stop - start) >> 2) > rows.capacity) rows.clear();
  const known = rows.count;
  for (let at = start; at < stop; at += 4) {
    draftRow(list, at, lengths, own.isMonotone);
    store<u16>(rowNumbers + ((at - start) >> 1), rows.identify(draft, draft + 4));
  }
  if (rows.count > known)
    boundRows(term, rows.pairs + ((known * parts) << 3), rows.count - known, own.bounds + known * BOUND_BYTES);
  const table = own.bounds - BOUND_BYTES;
  const low = v128.load(weights);
  const high = v128.load(weights, 16);
  for (let at = start; at < stop; at += 4) {
    const cell = table + <u32>load<u16>(rowNumbers + ((at - start) >> 1)) * BOUND_BYTES;
    Bound.addProduct(origin + load<u32>(at) * BOUND_BYTES, cell, low, high);
  }
}

/**
 * For a monotone term, frequencies are rounded up to three significant bits, and lengths down to their classes. They
 * stay exact if the frequency would then exceed the length, because a model need not be monotone there.
 */
function draftRow(list: List, posting: usize, lengths: usize, isMonotone: bool): void {
  const document = load<u32>(posting);
  for (let part: u32 = 0; part < parts; part++) {
    const own = load<Lengths>(lengths + (part << 2));
    const frequency = load<u32>(posting + (1 + firstPart + part) * list.stride);
    const greatest = frequency | ((<u32>-1 >> clz(frequency | 1)) >> 3);
    const least = shortestInClass(load<u8>(own.classes + document));
    const isRounded = isMonotone && greatest <= least;
    const at = draft + part * STRIDE;
    store<u32>(at, isRounded ? greatest : frequency);
    store<u32>(at, isRounded ? least : own.of(document), 4);
  }
}
