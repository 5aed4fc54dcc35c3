// Builds gradient histograms and searches them for splits. A histogram has a cell for each bin of each feature. A cell
// is two 64-bit integers: the sum of the gradients, and the sum of the hessians with the count of rows in its low bits.
// Sums of integers do not depend on their order, so a tree is the same however its rows are divided among threads.

function accumulate<Slot>(order: usize, count: u32, pairs: usize, starts: usize, cells: usize, total: usize): void {
  const size = sizeof<Slot>();
  let sum = i64x2.splat(0);
  for (let i: u32 = 0; i < count; i++) {
    const row = load<u32>(order + (i << 2));
    const pair = v128.load(pairs + (row << 4));
    if (!v128.any_true(pair)) continue;
    sum = i64x2.add(sum, pair);
    let at: usize = load<u32>(starts + (row << 2));
    const end: usize = load<u32>(starts + (row << 2), 4);
    for (; at + 4 * size <= end; at += 4 * size) {
      const a = cells + ((<u32>load<Slot>(at)) << 4);
      const b = cells + ((<u32>load<Slot>(at, sizeof<Slot>())) << 4);
      const c = cells + ((<u32>load<Slot>(at, 2 * sizeof<Slot>())) << 4);
      const d = cells + ((<u32>load<Slot>(at, 3 * sizeof<Slot>())) << 4);
      v128.store(a, i64x2.add(v128.load(a), pair));
      v128.store(b, i64x2.add(v128.load(b), pair));
      v128.store(c, i64x2.add(v128.load(c), pair));
      v128.store(d, i64x2.add(v128.load(d), pair));
    }
    for (; at < end; at += size) {
      const cell = cells + ((<u32>load<Slot>(at)) << 4);
      v128.store(cell, i64x2.add(v128.load(cell), pair));
    }
  }
  v128.store(total, sum);
}

/** Adds the rows' pairs to their cells, and stores their sum at `total`. */
export function accumulateNarrow(
  order: usize,
  count: u32,
  pairs: usize,
  starts: usize,
  cells: usize,
  total: usize,
): void {
  accumulate<u16>(order, count, pairs, starts, cells, total);
}

export function accumulateWide(
  order: usize,
  count: u32,
  pairs: usize,
  starts: usize,
  cells: usize,
  total: usize,
): void {
  accumulate<u32>(order, count, pairs, starts, cells, total);
}

function sumFeature(cells: usize, offsets: usize, f: u32): v128 {
  let sum = i64x2.splat(0);
  const end = cells + (load<u32>(offsets + (f << 2), 4) << 4);
  for (let at = cells + (load<u32>(offsets + (f << 2)) << 4); at < end; at += 16) sum = i64x2.add(sum, v128.load(at));
  return sum;
}

/** Fills in each feature's most common bin, which `accumulate` skips, as the total less its other bins. */
export function fillCommon(cells: usize, offsets: usize, common: usize, width: u32, total: usize): void {
  for (let f: u32 = 0; f < width; f++) {
    const cell = cells + ((load<u32>(offsets + (f << 2)) + load<u8>(common + f)) << 4);
    v128.store(cell, i64x2.sub(v128.load(total), sumFeature(cells, offsets, f)));
  }
}

export function addCells(target: usize, source: usize, bytes: u32): void {
  for (let i: u32 = 0; i < bytes; i += 16)
    v128.store(target + i, i64x2.add(v128.load(target + i), v128.load(source + i)));
}

export function subtractCells(target: usize, source: usize, bytes: u32): void {
  for (let i: u32 = 0; i < bytes; i += 16)
    v128.store(target + i, i64x2.sub(v128.load(target + i), v128.load(source + i)));
}

/**
 * Finds the split of the allowed features from `first` up to `end` with the greatest G²/(H + l2) over its two sides.
 * The earliest wins a tie. `out` gets nine doubles: the gain over no split (0 without one), the feature, the bin,
 * and then G, H and the count of the left side and of the whole.
 */
export function bestSplit(
  cells: usize,
  offsets: usize,
  allowed: usize,
  first: u32,
  end: u32,
  countBits: i32,
  leastRows: f64,
  leastHessian: f64,
  l2: f64,
  out: usize,
): void {
  const mask = ((<i64>1) << (<i64>countBits)) - 1;
  const total = sumFeature(cells, offsets, first);
  const allG = <f64>i64x2.extract_lane(total, 0);
  const allH = <f64>(i64x2.extract_lane(total, 1) >> <i64>countBits);
  const allRows = <f64>(i64x2.extract_lane(total, 1) & mask);
  const unsplit = (allG * allG) / (allH + l2);
  // A gain within rounding error of 0 does not count.
  let best = unsplit * (1 + 1e-12);
  memory.fill(out, 0, 48);
  store<f64>(out, allG, 48);
  store<f64>(out, allH, 56);
  store<f64>(out, allRows, 64);
  if (allRows < 2 * leastRows) return;
  for (let f = first; f < end; f++) {
    if (!load<u8>(allowed + f)) continue;
    const start = cells + (load<u32>(offsets + (f << 2)) << 4);
    const stop = cells + (load<u32>(offsets + (f << 2), 4) << 4);
    let gradients: i64 = 0;
    let packed: i64 = 0;
    for (let at = start; at < stop; at += 16) {
      if (load<i64>(at, 8) === 0) continue;
      gradients += load<i64>(at);
      packed += load<i64>(at, 8);
      const rows = <f64>(packed & mask);
      const h = <f64>(packed >> <i64>countBits);
      if (rows < leastRows || h < leastHessian) continue;
      if (allRows - rows < leastRows || allH - h < leastHessian) break;
      const g = <f64>gradients;
      const objective = (g * g) / (h + l2) + ((allG - g) * (allG - g)) / (allH - h + l2);
      if (objective <= best || objective - unsplit <= load<f64>(out)) continue;
      best = objective;
      store<f64>(out, objective - unsplit);
      store<f64>(out, <f64>f, 8);
      store<f64>(out, <f64>((at - start) >> 4), 16);
      store<f64>(out, g, 24);
      store<f64>(out, h, 32);
      store<f64>(out, rows, 40);
    }
  }
}
