// The first and second derivatives of the loss at each row's score, as arrays of doubles.

export function residuals(rows: u32, labels: usize, scores: usize, gradients: usize, hessians: usize): void {
  for (let at: u32 = 0; at < rows << 3; at += 8) {
    store<f64>(gradients + at, load<f64>(scores + at) - load<f64>(labels + at));
    store<f64>(hessians + at, 1);
  }
}

/**
 * A score that at least `depth` rows reach: the least of the best scores in `depth` interleaved groups of rows. Rows
 * tend to come in the order of their scores, which is the worst order for an insertion sort without such a bound.
 */
function entryScore(scores: usize, bytes: u32, depth: u32): f64 {
  const step = depth << 3;
  if (bytes < 2 * step) return -Infinity;
  let least = Infinity;
  for (let first: u32 = 0; first < step; first += 8) {
    let best = load<f64>(scores + first);
    for (let row = first + step; row < bytes; row += step) {
      const score = load<f64>(scores + row);
      if (score > best) best = score;
    }
    if (best < least) least = best;
  }
  return least;
}

/** Puts the offsets of the best `depth` scores in `top`, best first. A later row, with no higher label, wins a tie. */
function selectTop(scores: usize, bytes: u32, depth: u32, top: usize): u32 {
  const entry = entryScore(scores, bytes, depth);
  let held: u32 = 0;
  for (let row = bytes; row > 0; ) {
    row -= 8;
    const score = load<f64>(scores + row);
    if (score < entry) continue;
    if (held < depth) held++;
    else if (score <= load<f64>(scores + load<u32>(top + ((held - 1) << 2)))) continue;
    let at = top + ((held - 1) << 2);
    for (; at > top && load<f64>(scores + load<u32>(at - 4)) < score; at -= 4) store<u32>(at, load<u32>(at - 4));
    store<u32>(at, row);
  }
  return held;
}

/**
 * LambdaRank (Burges, 2010) for one topic, whose rows are in descending order of gain, with gains divided by the ideal
 * DCG. Each pair is weighted by the change in nDCG@depth if it swapped, over 0.01 + the gap between its scores, and the
 * topic's sum S of lambdas is damped to log2(1 + S), both as in LightGBM. `work` holds 20 bytes a row.
 */
export function lambdas(
  rows: u32,
  gains: usize,
  scores: usize,
  gradients: usize,
  hessians: usize,
  discounts: usize,
  depth: u32,
  work: usize,
): void {
  const bytes = rows << 3;
  const odds = work;
  const weights = work + bytes;
  const top = weights + bytes;
  const held = selectTop(scores, bytes, depth, top);
  const most = load<f64>(scores + load<u32>(top));
  let floor = 1.0;
  for (let at: u32 = 0; at < bytes; at += 8) {
    const below = load<f64>(scores + at) - most;
    if (below < 0) floor = 0.01;
    store<f64>(odds + at, Math.exp(max(below, -700)));
    store<f64>(weights + at, 0);
    store<f64>(gradients + at, 0);
    store<f64>(hessians + at, 0);
  }
  for (let rank: u32 = 0; rank < held; rank++) {
    store<f64>(weights + load<u32>(top + (rank << 2)), load<f64>(discounts + (rank << 3)));
  }
  let sum = 0.0;
  for (let a: u32 = 0, lower: u32 = 0; a < bytes; a += 8) {
    const gain = load<f64>(gains + a);
    while (lower < bytes && load<f64>(gains + lower) >= gain) lower += 8;
    if (lower === bytes) break;
    const weight = load<f64>(weights + a);
    const score = load<f64>(scores + a);
    const own = load<f64>(odds + a);
    let lambdaSum = 0.0;
    let hessianSum = 0.0;
    let rest = lower;
    // Two pairs at a time, with the same operations as in the loop below and with sums in the same order.
    for (; weight > 0 && rest + 16 <= bytes; rest += 16) {
      const gap = f64x2.sub(f64x2.splat(gain), v128.load(gains + rest));
      const change = f64x2.mul(gap, f64x2.abs(f64x2.sub(f64x2.splat(weight), v128.load(weights + rest))));
      const wrong = f64x2.div(v128.load(odds + rest), f64x2.add(f64x2.splat(own), v128.load(odds + rest)));
      const distance = f64x2.abs(f64x2.sub(f64x2.splat(score), v128.load(scores + rest)));
      const lambda = f64x2.div(f64x2.mul(wrong, change), f64x2.add(f64x2.splat(floor), distance));
      const second = f64x2.mul(lambda, f64x2.sub(f64x2.splat(1), wrong));
      lambdaSum = lambdaSum + f64x2.extract_lane(lambda, 0) + f64x2.extract_lane(lambda, 1);
      hessianSum = hessianSum + f64x2.extract_lane(second, 0) + f64x2.extract_lane(second, 1);
      v128.store(gradients + rest, f64x2.add(v128.load(gradients + rest), lambda));
      v128.store(hessians + rest, f64x2.add(v128.load(hessians + rest), second));
    }
    // Swapping two rows that are both below the cut-off changes nothing, so such a row is paired only with rows above
    // it.
    const others = weight > 0 ? (bytes - rest) >> 3 : held;
    for (let i: u32 = 0; i < others; i++) {
      const b = weight > 0 ? rest + (i << 3) : load<u32>(top + (i << 2));
      if (b < lower) continue;
      const change = (gain - load<f64>(gains + b)) * abs(weight - load<f64>(weights + b));
      const wrong = load<f64>(odds + b) / (own + load<f64>(odds + b));
      const lambda = (wrong * change) / (floor + abs(score - load<f64>(scores + b)));
      const second = lambda * (1 - wrong);
      lambdaSum += lambda;
      hessianSum += second;
      store<f64>(gradients + b, load<f64>(gradients + b) + lambda);
      store<f64>(hessians + b, load<f64>(hessians + b) + second);
    }
    store<f64>(gradients + a, load<f64>(gradients + a) - lambdaSum);
    store<f64>(hessians + a, load<f64>(hessians + a) + hessianSum);
    sum += 2 * lambdaSum;
  }
  const damping = sum > 0 ? Math.log2(1 + sum) / sum : 0;
  for (let at: u32 = 0; at < bytes; at += 8) {
    store<f64>(gradients + at, load<f64>(gradients + at) * damping);
    store<f64>(hessians + at, load<f64>(hessians + at) * damping);
  }
}

/** An upper bound on Σ|x|, in sixteenths. It adds whole numbers, so the order of the rows does not affect it. */
export function sumCeilings(values: usize, rows: u32): f64 {
  let sum = 0.0;
  for (let at: u32 = 0; at < rows << 3; at += 8) sum += ceil(16 * abs(load<f64>(values + at)));
  return sum;
}

/**
 * Rounds each row's derivatives to integers in the layout of a histogram cell, and lists the rows in `order`. A row is
 * sampled with probability `share`, by a hash of its number among all threads' rows. Other rows get an empty cell.
 */
export function roundedPairs(
  rows: u32,
  gradients: usize,
  hessians: usize,
  gradientScale: f64,
  hessianScale: f64,
  countBits: i32,
  share: f64,
  salt: u32,
  firstRow: u32,
  pairs: usize,
  order: usize,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    let hash = (firstRow + row) * 0x9e3779b9 + salt;
    hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
    hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
    const kept = -i64(<f64>(hash ^ (hash >> 16)) < share * 4294967296.0);
    const gradient = <i64>nearest(load<f64>(gradients + (row << 3)) * gradientScale);
    const hessian = <i64>nearest(load<f64>(hessians + (row << 3)) * hessianScale);
    store<i64>(pairs + (row << 4), gradient & kept);
    store<i64>(pairs + (row << 4), ((hessian << (<i64>countBits)) | 1) & kept, 8);
    store<u32>(order + (row << 2), row);
  }
}
