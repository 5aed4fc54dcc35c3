// Compares a chunk's estimated scores with the scores of the judged documents.
import { size } from './chunk';

/** Lists the places in the chunk whose estimates are at least `least`, as u32s. Returns how many there are. */
export function listReaching(estimates: usize, least: f32, places: usize): u32 {
  const limit = f32x4.splat(least);
  let target = places;
  for (let first: u32 = 0, end = size; first < end; first += 64) {
    let mask: u64 = 0;
    for (let i: u32 = 0; i < 64; i += 16) {
      const at = estimates + ((first + i) << 2);
      const low = i16x8.narrow_i32x4_s(f32x4.ge(v128.load(at), limit), f32x4.ge(v128.load(at, 16), limit));
      const high = i16x8.narrow_i32x4_s(f32x4.ge(v128.load(at, 32), limit), f32x4.ge(v128.load(at, 48), limit));
      mask |= (<u64>i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) << i;
    }
    if (end - first < 64) mask &= ((<u64>1) << (end - first)) - 1;
    for (; mask !== 0; mask &= mask - 1, target += 4) store<u32>(target, first + <u32>ctz(mask));
  }
  return (target - places) >> 2;
}

/**
 * For each listed place, finds the first of `live` falling thresholds that its document outscores, and adds 1 to that
 * threshold's count. A document whose estimate is within `error` of a threshold is not counted, but stays in the list.
 * Returns how many stay.
 */
export function countAhead(
  estimates: usize,
  places: usize,
  listed: u32,
  error: f32,
  thresholds: usize,
  live: u32,
  counts: usize,
): u32 {
  let kept = places;
  for (let next = places, end = places + (listed << 2); next < end; next += 4) {
    const place = load<u32>(next);
    const estimate = load<f32>(estimates + (place << 2));
    const most = estimate + error;
    // A binary search without branches, for the first threshold that the document may reach.
    let at = thresholds;
    for (let count = live; count > 1; count -= count >> 1)
      at += ((count >> 1) << 2) & -(<u32>(load<f32>(at + ((count >> 1) << 2) - 4) > most));
    const threshold = load<f32>(at);
    if (estimate - error > threshold) {
      const counter = counts + (at - thresholds);
      store<u32>(counter, load<u32>(counter) + 1);
    } else {
      store<u32>(kept, place);
      kept += 4;
    }
  }
  return (kept - places) >> 2;
}
