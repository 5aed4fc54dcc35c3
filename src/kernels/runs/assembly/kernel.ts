// Reads a run's lines into records, and puts one topic's records in trec_eval's order.
import { allocate, allocateZeros } from '../../shared/assembly/heap';
import { DOCNO, LENGTH, LINE, recordEnd } from './run-records';

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { line, longLines, recordsEnd, scanTopic, tagStart, wordEnd } from './run-lines';

/** A hash table with open addressing, from a docno to the address of its record. */
let table: usize = 0;
let tableBits: u32 = 0;

/** Builds the hash table of a topic's records. Returns the first record that repeats a docno, or 0. */
export function enter(records: usize, count: u32): usize {
  // A small table is kept sparse, since a collision costs more than clearing the slots that avoid it.
  tableBits = min<u32>(35 - clz(count), max<u32>(16, 33 - clz(count)));
  table = allocateZeros(<f64>((<u64>4) << tableBits));
  for (let i: u32 = 0; i < count; i++) {
    const slot = inline.always(findSlot(records));
    if (load<u32>(slot) !== 0) return records;
    store<u32>(slot, records);
    records = inline.always(recordEnd(records));
  }
  return 0;
}

/** The record in the hash table that has the same docno as this one, or 0. */
export function find(record: usize): usize {
  return load<u32>(findSlot(record));
}

/** Like `find`, for a docno of `length` bytes that the host has written at `probe + DOCNO`. */
export function findDocno(probe: usize, length: u32): usize {
  store<u32>(probe, length, LENGTH);
  store<u64>(probe + length, 0, DOCNO);
  return find(probe);
}

/** How many of a topic's records rank above one of them. */
export function countAbove(record: usize, records: usize, count: u32): u32 {
  let above: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    above += <u32>inline.always(precedes(records, record));
    records = inline.always(recordEnd(records));
  }
  return above;
}

/**
 * Returns an array of the addresses of a topic's records, sorted by score and then docno, both descending. Each
 * record's line number is overwritten with its rank.
 */
export function order(records: usize, count: u32): usize {
  const list = allocate(4 * <f64>count);
  const spare = allocate(4 * <f64>count);
  const end = list + 4 * count;
  let descending = true;
  let previous: f64 = Infinity;
  for (let at = list; at < end; at += 4) {
    store<u32>(at, records);
    if (load<f64>(records) > previous) descending = false;
    previous = load<f64>(records);
    records = inline.always(recordEnd(records));
  }
  if (descending) sortTies(list, end, spare);
  else sort(list, end, spare);
  for (let i: u32 = 0; i < count; i++) store<u32>(load<u32>(list + 4 * i), i + 1, LINE);
  return list;
}

function findSlot(record: usize): usize {
  const end = inline.always(recordEnd(record));
  let hash: u64 = 0;
  for (let at = record + DOCNO; at < end; at += 8) {
    hash = (hash ^ (hash >> 32) ^ load<u64>(at)) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
  }
  let index = <u32>(hash >> (64 - tableBits));
  let other: usize = load<u32>(table + 4 * index);
  while (other !== 0 && inline.always(compareDocnos(record, other)) !== 0) {
    index = (index + 1) & ((1 << tableBits) - 1);
    other = load<u32>(table + 4 * index);
  }
  return table + 4 * index;
}

function compareDocnos(a: usize, b: usize): i32 {
  const shorter = min(load<u32>(a, LENGTH), load<u32>(b, LENGTH));
  for (let i: u32 = 0; i < shorter; i += 8) {
    const x = load<u64>(a + i, DOCNO);
    const y = load<u64>(b + i, DOCNO);
    if (x !== y) {
      const first = ctz(x ^ y) & ~7;
      return <i32>((x >> first) & 0xff) - <i32>((y >> first) & 0xff);
    }
  }
  return load<i32>(a, LENGTH) - load<i32>(b, LENGTH);
}

function precedes(a: usize, b: usize): bool {
  return load<f64>(a) === load<f64>(b) ? inline.always(compareDocnos(a, b)) > 0 : load<f64>(a) > load<f64>(b);
}

function sortTies(from: usize, end: usize, spare: usize): void {
  while (from < end) {
    const score = load<f64>(load<u32>(from));
    let to = from + 4;
    while (to < end && load<f64>(load<u32>(to)) === score) to += 4;
    if (to - from > 4) sort(from, to, spare);
    from = to;
  }
}

/** Merge sort, with insertion sort for short ranges. */
function sort(from: usize, to: usize, spare: usize): void {
  if (to - from <= 32) {
    for (let next = from + 4; next < to; next += 4) {
      const record = load<u32>(next);
      let at = next;
      for (; at > from && inline.always(precedes(record, load<u32>(at - 4))); at -= 4)
        store<u32>(at, load<u32>(at - 4));
      store<u32>(at, record);
    }
    return;
  }
  let right = from + (((to - from) >> 1) & ~3);
  sort(from, right, spare);
  sort(right, to, spare);
  const leftEnd = spare + (right - from);
  memory.copy(spare, from, right - from);
  for (let left = spare; left < leftEnd; from += 4) {
    if (right < to && inline.always(precedes(load<u32>(right), load<u32>(left)))) {
      store<u32>(from, load<u32>(right));
      right += 4;
    } else {
      store<u32>(from, load<u32>(left));
      left += 4;
    }
  }
}
