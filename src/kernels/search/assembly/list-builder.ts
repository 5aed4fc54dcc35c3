// Decodes a term's stored postings into a CellList. The host calls `beginList`, then `addStoredList` for each segment
// in order, and then `endList`.
import { decodeBlock } from '../../shared/assembly/lists';
import { BLOCK } from '../../shared/assembly/packing';
import { bucketCount, bucketShift, CellList, MOST_CELLS, WINDOW } from './cell-list';
import { BY_CLASS, COLUMN, decoded, numberCells, openCells } from './cell-numbers';
import { LengthColumn } from './lengths';

let list = changetype<CellList>(0);
let done: u32 = 0;

/** Starts a list of `size` postings at `target`. See `openCells` for the last four arguments. */
export function beginList(
  target: CellList,
  size: u32,
  documents: u32,
  fields: u32,
  columns: LengthColumn,
  grouping: u32,
  ignoresAbsent: bool,
): void {
  list = target;
  list.size = size;
  list.cells = 0;
  list.width = max(1, fields);
  list.shift = bucketShift(size, documents);
  list.buckets = bucketCount(documents, list.shift);
  list.exact = grouping !== BY_CLASS;
  memory.fill(list.directory, 0, (list.buckets + 1) << 2);
  done = 0;
  openCells(fields, columns, grouping, ignoresAbsent);
}

/** Adds a segment's postings, whose documents start at `base`. Returns false if there are too many cells to number. */
export function addStoredList(source: usize, size: u32, base: i32, storedFields: u32): bool {
  let at = source;
  let previous = base - 1;
  for (let left = size; left > 0; ) {
    const count = min(BLOCK, left);
    if (list.cells + count > MOST_CELLS) return false;
    at = decodeBlock(at, count, previous, storedFields, decoded, COLUMN);
    previous = load<i32>((count - 1) << 2, decoded);
    placeDocuments(list, done, count);
    numberCells(list, list.cellNumbers + (done << 1), count);
    done += count;
    left -= count;
  }
  return true;
}

/** Completes the directory, in which an empty bucket ends where the one before it does. */
export function endList(): void {
  const zero = i32x4.splat(0);
  let carry = zero;
  let at = list.directory;
  const end = list.offsets;
  for (; at + 16 <= end; at += 16) {
    let ends = v128.load(at);
    ends = i32x4.max_u(ends, i32x4.shuffle(zero, ends, 0, 4, 5, 6));
    ends = i32x4.max_u(i32x4.max_u(ends, i32x4.shuffle(zero, ends, 0, 1, 4, 5)), carry);
    v128.store(at, ends);
    carry = i32x4.shuffle(ends, ends, 3, 3, 3, 3);
  }
  for (at = max(at, list.directory + 4); at < end; at += 4) store<u32>(at, max(load<u32>(at), load<u32>(at - 4)));
}

/** Writes the block's offsets, and the end so far of each bucket that it touches. */
export function placeDocuments(list: CellList, first: u32, count: u32): void {
  const offsets = list.offsets + (first << 1);
  const inWindow = i32x4.splat(WINDOW - 1);
  for (let i: usize = 0; i < count << 2; i += 32) {
    const low = v128.and(v128.load(i, decoded), inWindow);
    const high = v128.and(v128.load(i, decoded + 16), inWindow);
    v128.store(offsets + (i >> 1), i16x8.shl(i16x8.narrow_i32x4_u(low, high), 1));
  }
  const ends = list.directory + 4;
  const shift = list.shift;
  let i: u32 = 0;
  for (; i + 4 <= count; i += 4) {
    store<u32>(ends + ((load<u32>(i << 2, decoded) >> shift) << 2), first + i + 1);
    store<u32>(ends + ((load<u32>(i << 2, decoded + 4) >> shift) << 2), first + i + 2);
    store<u32>(ends + ((load<u32>(i << 2, decoded + 8) >> shift) << 2), first + i + 3);
    store<u32>(ends + ((load<u32>(i << 2, decoded + 12) >> shift) << 2), first + i + 4);
  }
  for (; i < count; i++) store<u32>(ends + ((load<u32>(i << 2, decoded) >> shift) << 2), first + i + 1);
}
