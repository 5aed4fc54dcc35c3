// Sorting and selection. A record is 16 bytes: i64 key | u32 address of a byte string | u32 its length.
import { compareBytes } from './bytes';
import { allocate } from './heap';

export const RECORD: usize = 16;

/** A bottom-up merge sort, ascending by key and then by string. Returns the address of the sorted records. */
export function sortRecords(records: usize, count: u32): usize {
  const bytes = count * RECORD;
  let source = records;
  let target = allocate(bytes);
  for (let run = RECORD; run < bytes; run <<= 1) {
    for (let start: usize = 0; start < bytes; start += run << 1) {
      merge(source + start, source + min(bytes, start + run), source + min(bytes, start + (run << 1)), target + start);
    }
    const merged = target;
    target = source;
    source = merged;
  }
  return source;
}

function merge(start: usize, middle: usize, end: usize, target: usize): void {
  let left = start;
  let right = middle;
  let at = target;
  for (; <i32>(left < middle) & <i32>(right < end); at += RECORD) {
    const leftKey = load<i64>(left);
    const rightKey = load<i64>(right);
    let takeRight = <usize>(rightKey < leftKey);
    if (leftKey === rightKey) {
      takeRight = <usize>(
        (compareBytes(load<u32>(right, 8), load<u32>(right, 12), load<u32>(left, 8), load<u32>(left, 12)) < 0)
      );
    }
    // Arithmetic in place of a branch, which would be mispredicted half the time.
    v128.store(at, v128.load(left + ((right - left) & (0 - takeRight))));
    right += takeRight << 4;
    left += (takeRight ^ 1) << 4;
  }
  for (; left < middle; left += RECORD, at += RECORD) v128.store(at, v128.load(left));
  for (; right < end; right += RECORD, at += RECORD) v128.store(at, v128.load(right));
}

/** The k-th largest of `count` i64 keys, with k from 1, by quickselect. The keys are overwritten. */
export function kthLargest(keys: usize, count: u32, k: u32): i64 {
  let size = count;
  let wanted = k;
  let random: u32 = count;
  while (true) {
    random = random * 1664525 + 1013904223;
    const pivot = load<i64>(keys + ((<usize>((<u64>random * size) >> 32)) << 3));
    const end = keys + (size << 3);
    let above: u32 = 0;
    let notBelow: u32 = 0;
    for (let at = keys; at < end; at += 8) {
      above += <u32>(load<i64>(at) > pivot);
      notBelow += <u32>(load<i64>(at) >= pivot);
    }
    if (above < wanted && wanted <= notBelow) return pivot;
    // Complementing both sides turns "below the pivot" into "above" it, so one loop keeps either side.
    const flip: i64 = wanted <= above ? 0 : -1;
    let kept = keys;
    for (let at = keys; at < end; at += 8) {
      const key = load<i64>(at);
      store<i64>(kept, key);
      kept += (<usize>((key ^ flip) > (pivot ^ flip))) << 3;
    }
    if (flip) wanted -= notBelow;
    size = <u32>(kept - keys) >> 3;
  }
}
