// Gives shortlisted documents their exact scores, a batch at a time, and offers them to the top k.
import { allocate } from '../../shared/assembly/heap';
import { lengthTable, QueryList, tabulate } from './bound-tables';
import { CellList, findCells } from './cell-list';
import { countScored } from './counts';
import { gatherLengths, LengthColumn } from './lengths';
import { entries, entriesEnd } from './shortlist';
import { collect, threshold, toUnits } from './top-k';

const BATCH: u32 = 2048;

const documents = memory.data(BATCH * 4 + 16, 16);
const scores = memory.data(BATCH * 8, 16);
const cells = memory.data(BATCH * 4, 16);
/** The places in the batch of the documents that hold the current term. */
const holders = memory.data(BATCH * 4 + 16, 16);
const values = memory.data(BATCH * 8, 16);

let lists = changetype<QueryList>(0);
let listsEnd = changetype<QueryList>(0);
let columns = changetype<LengthColumn>(0);
let width: u32 = 0;
let lengthPart: u32 = 0;
let limit: f64 = 0;
/** For each pair of a row, the lengths of the batch's documents. */
let lengths: usize = 0;
let rows: usize = 0;
/** Whether every value so far was a number within the limit. */
export let valuesAreUsable: bool = true;

export function openScoring(first: QueryList, end: QueryList, terms: u32, from: LengthColumn, valueLimit: f64): void {
  lists = first;
  listsEnd = end;
  columns = from;
  width = first.list.width;
  lengthPart = terms;
  limit = valueLimit;
  lengths = allocate(width * BATCH * 4);
  rows = allocate(width * BATCH * 8);
  valuesAreUsable = true;
}

/** Scores the shortlisted documents whose bounds are at least `least` and below `below`. */
export function scoreShortlisted(least: i32, below: i32): void {
  let count: u32 = 0;
  for (let at = entries; at < entriesEnd; at += 8) {
    store<u32>(count << 2, load<u32>(at), documents);
    count += <u32>(<u32>(load<i32>(at, 4) - least) < <u32>(below - least));
    if (count < BATCH) continue;
    scoreBatch(count);
    count = 0;
  }
  if (count > 0) scoreBatch(count);
}

export function scoreBatch(count: u32): void {
  memory.fill(scores, 0, count << 3);
  let needsLengths = lengthTable !== 0;
  for (let each = lists; each !== listsEnd; each = each.next) needsLengths = needsLengths || !each.list.exact;
  let column = columns;
  for (let pair: u32 = 0; needsLengths && pair < width; pair++, column = column.next)
    gatherLengths(column, false, documents, count, lengths + pair * BATCH * 4);
  for (let each = lists; each !== listsEnd; each = each.next) {
    findCells(each.list, documents, count, cells);
    if (each.list.exact) addCellValues(each.list.values, count);
    else addModelValues(each.term, makeRows(each.list, count));
  }
  if (lengthTable) {
    for (let i: u32 = 0; i < count; i++) {
      store<u32>(i << 2, i, holders);
      store<u64>(rows + (i << 3), (<u64>load<u32>(lengths + (i << 2))) << 32);
    }
    addModelValues(lengthPart, count);
  }
  countScored(count);
  for (let i: u32 = 0; valuesAreUsable && i < count; i++) {
    const score = load<i64>(i << 3, scores);
    if (score >= threshold) collect(load<u32>(i << 2, documents), score);
  }
}

export function addCellValues(cellValues: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) add(i, load<f64>(cellValues + (load<u32>(i << 2, cells) << 3)));
}

/** Lists the documents that hold the term, and makes their rows from their cells' frequencies and their own lengths. */
export function makeRows(list: CellList, count: u32): u32 {
  const none = list.cells;
  let held: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    store<u32>(held << 2, i, holders);
    held += <u32>(load<u32>(i << 2, cells) !== none);
  }
  const rowBytes = width << 3;
  for (let pair: u32 = 0; pair < width; pair++) {
    const cellRows = list.rows + (pair << 3);
    const own = lengths + pair * BATCH * 4;
    for (let i: u32 = 0, row = rows + (pair << 3); i < held; i++, row += rowBytes) {
      const place = load<u32>(i << 2, holders) << 2;
      store<u32>(row, load<u32>(cellRows + load<u32>(place, cells) * rowBytes));
      store<u32>(row, load<u32>(own + place), 4);
    }
  }
  return held;
}

export function addModelValues(term: u32, count: u32): void {
  if (count === 0) return;
  tabulate(term, rows, count, values);
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(i << 3, values);
    if (abs(value) < limit) add(load<u32>(i << 2, holders), value);
    else valuesAreUsable = false;
  }
}

function add(place: u32, value: f64): void {
  store<i64>(place << 3, load<i64>(place << 3, scores) + toUnits(value), scores);
}
