// Turns a query's values into tables of 16-bit upper bounds. All of a query's tables share one scale, which is chosen
// so that no sum of bounds can overflow.
import { allocate } from '../../shared/assembly/heap';
import { CellList } from './cell-list';
import { LENGTH_CLASSES, leastLength } from './lengths';

/**
 * Has the host evaluate a query term for `count` rows, and write the results to `values` as f64. The number after the
 * last term stands for the model's length part.
 */
export declare function tabulate(term: u32, rows: usize, count: u32, values: usize): void;

export const GREATEST_BOUND: i32 = 32767;

/** One of the query's lists. A term has one for each tier. */
@unmanaged
export class QueryList {
  list: CellList;
  term: u32;
  /** The bound of each cell as i16, and then 0. */
  table: usize;
  /** No entry of the table is greater, and it is never below 0. */
  bound: i32;

  @inline
  get next(): QueryList {
    return changetype<QueryList>(changetype<usize>(this) + 16);
  }

  @inline
  get previous(): QueryList {
    return changetype<QueryList>(changetype<usize>(this) - 16);
  }
}

export function setQueryList(array: usize, place: u32, list: CellList, term: u32): void {
  const each = changetype<QueryList>(array + (place << 4));
  each.list = list;
  each.term = term;
}

/** Units of a bound for each unit of score. */
let scale: f64 = 0;
/** The greatest value of the length part, which is left out of every bound. */
let lengthOffset: f64 = 0;
/** For each length class as i16, a bound on the length part less `lengthOffset`. It is 0 if there is no length part. */
export let lengthTable: usize = 0;

/** Evaluates the model for a list's cells. Returns the largest size of a value, which is NaN if any value is. */
export function evaluateList(list: CellList, term: u32): f64 {
  tabulate(term, list.rows, list.cells, list.values);
  const end = list.values + (list.cells << 3);
  v128.store(end, f64x2.splat(0));
  let greatest = f64x2.splat(0);
  let least = greatest;
  let undefinedValues = greatest;
  for (let at = list.values; at < end; at += 16) {
    const values = v128.load(at);
    greatest = f64x2.pmax(greatest, values);
    least = f64x2.pmin(least, values);
    undefinedValues = v128.or(undefinedValues, f64x2.ne(values, values));
  }
  list.greatest = max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1));
  list.least = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  return v128.any_true(undefinedValues) ? NaN : max(list.greatest, -list.least);
}

/** Chooses the scale for the lists from `first` up to `end`, and makes room for their tables. */
export function openTables(first: QueryList, end: QueryList): void {
  let above: f64 = 0;
  let below: f64 = 0;
  let range = GREATEST_BOUND;
  for (let each = first; each !== end; each = each.next) {
    above += each.list.greatest + slack(each.list.greatest);
    below -= each.list.least;
    each.table = allocate((each.list.cells + 1) << 1);
    range -= 3;
  }
  scale = range / max(above, below);
  lengthOffset = 0;
  lengthTable = 0;
}

/** With `positive`, every bound is at least 1, so that any document that matches has a sum above 0. */
export function fillTable(each: QueryList, positive: bool): void {
  const list = each.list;
  const added = slack(max(list.greatest, -list.least)) * scale + 1;
  const least: i32 = positive ? 1 : -GREATEST_BOUND;
  scaleValues(list.values, list.cells, added, least, each.table);
  each.bound = <i32>(list.greatest * scale + added) + 1;
}

/** Bounds the length part, which must never rise with length. Returns false if it has a value outside `limit`. */
export function fillLengthTable(term: u32, limit: f64): bool {
  const rows = allocate(LENGTH_CLASSES << 3);
  const values = allocate(LENGTH_CLASSES << 3);
  for (let i: u32 = 0; i < LENGTH_CLASSES; i++) store<u64>(rows + (i << 3), (<u64>max(1, leastLength(i))) << 32);
  tabulate(term, rows, LENGTH_CLASSES, values);
  lengthOffset = load<f64>(values) + slack(load<f64>(values));
  lengthTable = allocate(LENGTH_CLASSES << 1);
  for (let i: u32 = 0; i < LENGTH_CLASSES; i++) {
    const value = load<f64>(values + (i << 3));
    if (!(abs(value) < limit)) return false;
    const bound = ceil((value + slack(value) - lengthOffset) * scale);
    store<i16>(lengthTable + (i << 1), <i32>max<f64>(-GREATEST_BOUND, min(0, bound)));
  }
  return true;
}

/** A document whose bound is below the result scores less than `score`. */
export function boundNeededFor(score: f64): i32 {
  return <i32>max<f64>(-2 * GREATEST_BOUND, floor((score - slack(score) - lengthOffset) * scale));
}

/**
 * How far a posting's score can exceed its cell's value. Scores are rounded to multiples of 2^-32, and rounding can
 * also make a monotone formula rise a little with length.
 */
function slack(value: f64): f64 {
  return 1 / 1073741824.0 + abs(value) / 1099511627776.0;
}

/** Writes each value times the scale, plus `added`, to the nearest whole number. A 0 follows them. */
export function scaleValues(values: usize, count: u32, added: f64, least: i32, table: usize): void {
  const factor = f64x2.splat(scale);
  const addend = f64x2.splat(added);
  // Adding this leaves a double's nearest whole number in its low 32 bits.
  const rounder = f64x2.splat(6755399441055744.0);
  const floor = i16x8.splat(<i16>least);
  for (let i: usize = 0; i < count << 1; i += 8) {
    const low = f64x2.add(f64x2.add(f64x2.mul(v128.load(values + (i << 2)), factor), addend), rounder);
    const high = f64x2.add(f64x2.add(f64x2.mul(v128.load(values + (i << 2), 16), factor), addend), rounder);
    const whole = i32x4.shuffle(low, high, 0, 2, 4, 6);
    v128.store64_lane(table + i, i16x8.max_s(i16x8.narrow_i32x4_s(whole, whole), floor), 0);
  }
  store<i16>(table + (count << 1), 0);
}
