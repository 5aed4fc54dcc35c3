// Draws a bootstrap sample and sums it, for four lists of values at once.
export { allocate, heapTop, release } from '../../shared/assembly/heap';

/**
 * Runs one trial, because V8 moves to optimised code only between calls.
 *
 * `state` holds the four words of an sfc32 generator, and the draws are those of `Random.below` in base/random.ts.
 * `rows` has, for each of `count` positions, the address of that position's four f64 values. Each list is summed in
 * the order of the draws, so the four sums that go to `sums` equal those of a plain loop to the last bit.
 */
export function sumSample(state: usize, rows: usize, count: u32, sums: usize): void {
  let a = load<u32>(state);
  let b = load<u32>(state, 4);
  let c = load<u32>(state, 8);
  let counter = load<u32>(state, 12);
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  for (let i: u32 = 0; i < count; i++) {
    const bits = a + b + counter++;
    a = b ^ (b >> 9);
    b = c + (c << 3);
    c = rotl<u32>(c, 21) + bits;
    let product = <u64>bits * <u64>count;
    // `Random.below` multiplies doubles, which round a product this large.
    if (product >> 53 !== 0) product = <u64>(<f64>product);
    const row = load<u32>(rows + ((<u32>(product >> 32)) << 2));
    low = f64x2.add(low, v128.load(row));
    high = f64x2.add(high, v128.load(row, 16));
  }
  v128.store(sums, low);
  v128.store(sums, high, 16);
  store<u32>(state, a);
  store<u32>(state, b, 4);
  store<u32>(state, c, 8);
  store<u32>(state, counter, 12);
}
