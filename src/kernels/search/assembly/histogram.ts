// Counts of scores in equal steps above a floor, which give a lower bound on the k-th score in constant time.

const BINS: u32 = 512;
const counts = memory.data(BINS * 4, 16);

let floor: i64 = 0;
let shift: i64 = 0;
let depth: u32 = 0;
/** The highest bin with at least k scores in it and above it, and how many lie above it. */
let lowest: u32 = 0;
let above: u32 = 0;

/** Starts from at least k scores, as i64, none of them below `least`. */
export function openHistogram(scores: usize, count: u32, least: i64, k: u32): void {
  let greatest = least;
  for (let i: u32 = 0; i < count; i++) greatest = max(greatest, load<i64>(scores + (i << 3)));
  memory.fill(counts, 0, BINS * 4);
  floor = least;
  shift = 64 - clz(<u64>(greatest - least) / (BINS >> 1));
  depth = k;
  lowest = above = 0;
  for (let i: u32 = 0; i < count; i++) addToHistogram(load<i64>(scores + (i << 3)));
}

/** Counts a score of at least the floor. Returns a value that k scores reach, less a double's step as in top-k.ts. */
export function addToHistogram(score: i64): i64 {
  const bin = <u32>min<u64>(<u64>(score - floor) >> shift, BINS - 1);
  store<u32>(bin << 2, load<u32>(bin << 2, counts) + 1, counts);
  above += <u32>(bin > lowest);
  while (above >= depth) above -= load<u32>(++lowest << 2, counts);
  const reached = floor + ((<i64>lowest) << shift);
  return reached - (abs(reached) >> 52);
}
