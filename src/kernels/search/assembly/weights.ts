// A model's values by (tf, length), remembered per query term, so that the host's formula runs once for each pair.
import { allocate, allocateZeros } from '../../shared/assembly/heap';
import { toUnits } from './top-k';

declare function weigh(term: u32, frequency: u32, length: u32): f64;

const MOST_SLOTS: u32 = 1 << 13;
/** The slots of one frequency's lengths are consecutive, and start this far from the next frequency's. */
export const SPREAD: u32 = 389;

/** A direct-mapped cache. An entry is u64 tf * 2^32 + length | i64 value. Lengths start at 1, so zeros are free. */
@unmanaged
export class Weights {
  term: u32;
  entries: usize;
  mask: u32;

  @inline
  value(frequency: u32, length: u32): i64 {
    const entry = this.entries + (((length + frequency * SPREAD) & this.mask) << 4);
    const key = ((<u64>frequency) << 32) | length;
    return load<u64>(entry) === key ? load<i64>(entry, 8) : this.fill(entry, key);
  }

  /**
   * An upper bound for pruning. It is slightly above the value, since rounding can make a monotone formula fall a
   * little.
   */
  bound(frequency: u32, length: u32): i64 {
    const value = this.value(frequency, length);
    return value + 2 + (abs(value) >> 40);
  }

  private fill(entry: usize, key: u64): i64 {
    const value = toUnits(weigh(this.term, <u32>(key >> 32), <u32>key));
    store<u64>(entry, key);
    store<i64>(entry, value, 8);
    return value;
  }
}

/** `uses` is about how many values will be asked for. */
export function createWeights(term: u32, uses: u32): Weights {
  const slots: u32 = 1 << (32 - clz(min(uses >> 1, MOST_SLOTS - 1) | 15));
  const weights = changetype<Weights>(allocate(offsetof<Weights>()));
  weights.term = term;
  weights.entries = allocateZeros(slots << 4);
  weights.mask = slots - 1;
  return weights;
}
