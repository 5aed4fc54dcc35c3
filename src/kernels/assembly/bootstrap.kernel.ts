// Draws bootstrap samples and sums them, for four lists of values at once.
export { allocate, heapTop, release } from './heap';

/**
 * `state` holds the four words of an sfc32 generator, and the draws are those of `Random.below` in notation/random.ts.
 * `rows` has four f64 values for each of `count` positions, and `sums` receives four for each trial. Each list is
 * summed in the order of the draws, so the sums equal those of a plain loop to the last bit.
 */
export function sumSamples(state: usize, rows: usize, count: u32, trials: u32, sums: usize): void {
  let a = load<u32>(state);
  let b = load<u32>(state, 4);
  let c = load<u32>(state, 8);
  let counter = load<u32>(state, 12);
  // Up to 2^21 positions the product below is exact in a double, so integers give the same position sooner.
  const isExact = count <= 1 << 21;
  for (let trial: u32 = 0; trial < trials; trial++) {
    let low = f64x2.splat(0);
    let high = f64x2.splat(0);
    for (let i: u32 = 0; i < count; i++) {
      const bits = a + b + counter++;
      a = b ^ (b >> 9);
      b = c + (c << 3);
      c = rotl<u32>(c, 21) + bits;
      const position = isExact ? <u32>((<u64>bits * <u64>count) >> 32) : <u32>((<f64>bits / 4294967296) * <f64>count);
      low = f64x2.add(low, v128.load(rows + (position << 5)));
      high = f64x2.add(high, v128.load(rows + (position << 5), 16));
    }
    v128.store(sums + (trial << 5), low);
    v128.store(sums + (trial << 5), high, 16);
  }
}
