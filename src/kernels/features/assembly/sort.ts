// Sorts candidates by document number, which is the order of posting lists.
import { allocate, release } from '../../shared/assembly/heap';

const MOST_DIGIT_BITS: u32 = 11;

/** Sorts documents in place by radix sort, and writes where each came from to `ranks`. All must be below `limit`. */
export function sortCandidates(documents: usize, count: u32, limit: u32, ranks: usize): void {
  const bits = max<u32>(1, 32 - clz(limit));
  const passes = (bits + MOST_DIGIT_BITS - 1) / MOST_DIGIT_BITS;
  const digitBits = (bits + passes - 1) / passes;
  const mask: u32 = (1 << digitBits) - 1;
  const starts = allocate(4 * <f64>(mask + 1));
  // A record is a document and then its rank, 4 bytes each.
  let source = allocate(8 * <f64>count);
  let target = allocate(8 * <f64>count);
  for (let i: u32 = 0; i < count; i++)
    store<u64>(source + (i << 3), ((<u64>i) << 32) | load<u32>(documents + (i << 2)));
  for (let shift: u32 = 0; shift < bits; shift += digitBits) {
    const end = source + (count << 3);
    memory.fill(starts, 0, 4 << digitBits);
    for (let at = source; at < end; at += 8) {
      const size = starts + (((load<u32>(at) >> shift) & mask) << 2);
      store<u32>(size, load<u32>(size) + 8);
    }
    for (let digit: u32 = 0, next = target; digit <= mask; digit++) {
      const size = load<u32>(starts + (digit << 2));
      store<u32>(starts + (digit << 2), next);
      next += size;
    }
    for (let at = source; at < end; at += 8) {
      const start = starts + (((load<u32>(at) >> shift) & mask) << 2);
      const to = load<u32>(start);
      store<u64>(to, load<u64>(at));
      store<u32>(start, to + 8);
    }
    const sorted = target;
    target = source;
    source = sorted;
  }
  for (let i: u32 = 0; i < count; i++) {
    store<u32>(documents + (i << 2), load<u32>(source + (i << 3)));
    store<u32>(ranks + (i << 2), load<u32>(source + (i << 3), 4));
  }
  release(starts);
}
