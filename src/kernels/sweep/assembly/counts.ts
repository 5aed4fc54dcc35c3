// Compares a chunk's estimated scores with the scores of the judged documents.
import { size } from './chunk';

/** Up to this many thresholds, comparing all documents with each in turn is faster than a search for each document. */
const MOST_SCANNED: u32 = 32;

let hasDoubtful = false;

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
 * For each document, finds the first of `live` falling thresholds that it outscores, and adds 1 to that threshold's
 * count. A document whose estimate is within `error` of a threshold is not counted. Instead its place is listed in
 * `places`, and the number of those is returned. Thresholds whose rank passes `depth` may be left with too low a count.
 */
export function countAhead(
  estimates: usize,
  error: f32,
  thresholds: usize,
  live: u32,
  counts: usize,
  depth: u32,
  places: usize,
): u32 {
  if (live > MOST_SCANNED) {
    const listed = listReaching(estimates, load<f32>(thresholds + (live << 2) - 4) - error, places);
    return searchThresholds(estimates, places, listed, error, thresholds, live, counts);
  }
  for (let at: usize = 0; at < 64; at += 16) v128.store(estimates + (size << 2) + at, f32x4.splat(NaN));
  let doubtful = places;
  let counted: u32 = 0;
  let rank: u32 = 0;
  for (let at: usize = 0; at < live << 2 && rank < depth; at += 4) {
    const threshold = load<f32>(thresholds + at);
    const above = countAbove(estimates, threshold - error, threshold + error);
    if (hasDoubtful) doubtful = takeDoubtful(estimates, threshold - error, threshold + error, doubtful);
    store<u32>(counts + at, load<u32>(counts + at) + above - counted);
    counted = above;
    rank += load<u32>(counts + at) + 1;
  }
  return (doubtful - places) >> 2;
}

/** Counts the estimates above `high`, and sets `hasDoubtful` if any lies between `low` and `high`. */
export function countAbove(estimates: usize, low: f32, high: f32): u32 {
  const lows = f32x4.splat(low);
  const highs = f32x4.splat(high);
  let above = i32x4.splat(0);
  let reaching = above;
  for (let at = estimates, end = estimates + (size << 2); at < end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    above = i32x4.sub(above, i32x4.add(f32x4.lt(highs, a), f32x4.lt(highs, b)));
    above = i32x4.sub(above, i32x4.add(f32x4.lt(highs, c), f32x4.lt(highs, d)));
    reaching = i32x4.sub(reaching, i32x4.add(f32x4.le(lows, a), f32x4.le(lows, b)));
    reaching = i32x4.sub(reaching, i32x4.add(f32x4.le(lows, c), f32x4.le(lows, d)));
  }
  hasDoubtful = v128.any_true(v128.xor(above, reaching));
  above = i32x4.add(above, i32x4.shuffle(above, above, 2, 3, 0, 1));
  return i32x4.extract_lane(above, 0) + i32x4.extract_lane(above, 1);
}

/** Lists the places whose estimates lie between `low` and `high`, and hides them from lower thresholds. */
function takeDoubtful(estimates: usize, low: f32, high: f32, places: usize): usize {
  const lows = f32x4.splat(low);
  const highs = f32x4.splat(high);
  let target = places;
  for (let first: u32 = 0, end = size; first < end; first += 4) {
    const at = estimates + (first << 2);
    const four = v128.load(at);
    const between = v128.and(f32x4.le(lows, four), f32x4.le(four, highs));
    if (!v128.any_true(between)) continue;
    v128.store(at, v128.or(four, between));
    for (let mask = i32x4.bitmask(between); mask !== 0; mask &= mask - 1, target += 4)
      store<u32>(target, first + ctz(mask));
  }
  return target;
}

/** Counts the listed documents by a binary search each, and leaves only the doubtful ones in the list. */
export function searchThresholds(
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
