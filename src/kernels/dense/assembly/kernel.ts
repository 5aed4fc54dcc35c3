// Finds the documents whose inner product with a query may reach a threshold. It works on 8-bit codes, which are a
// quarter of the size of the vectors, and gives a bound on the error of each estimate.
//
// A document's record is: f32 scale | f32 error | 8 unused bytes | one code for each dimension, padded to `width`.
export { allocate, allocateZeros, heapTop, release } from '../../shared/assembly/heap';

const HEAD: usize = 16;

/**
 * Makes the records of `count` vectors. A record's error bounds the error of an estimate for a query of length 1. By the
 * Cauchy-Schwarz inequality that is the length of what rounding lost, plus `queryError` times the length that remains.
 * `row` has room for `width` floats, and holds zeros past `dimensions`.
 */
export function quantise(
  vectors: usize,
  count: u32,
  dimensions: u32,
  width: u32,
  queryError: f32,
  row: usize,
  records: usize,
): void {
  for (let document: u32 = 0; document < count; document++) {
    memory.copy(row, vectors + document * dimensions * 4, dimensions * 4);
    const record = records + document * (HEAD + width);
    let most = f32x4.splat(0);
    for (let i: u32 = 0; i < width; i += 4) most = f32x4.pmax(most, f32x4.abs(v128.load(row + 4 * i)));
    const low = max(f32x4.extract_lane(most, 0), f32x4.extract_lane(most, 1));
    // The lower limit keeps the inverse finite.
    const scale = max<f32>(max(low, max(f32x4.extract_lane(most, 2), f32x4.extract_lane(most, 3))) / 127, 1e-30);
    const inverse = f32x4.splat(1 / scale);
    // Adding this rounds a small float to an integer, which the lowest bits then hold.
    const rounder = f32x4.splat(12582912);
    let lost = f32x4.splat(0);
    let kept = f32x4.splat(0);
    for (let i: u32 = 0; i < width; i += 4) {
      const scaled = f32x4.mul(v128.load(row + 4 * i), inverse);
      const bits = f32x4.add(scaled, rounder);
      const whole = f32x4.sub(bits, rounder);
      const rest = f32x4.sub(scaled, whole);
      lost = f32x4.add(lost, f32x4.mul(rest, rest));
      kept = f32x4.add(kept, f32x4.mul(whole, whole));
      const codes = i8x16.swizzle(bits, i32x4.splat(0x0c080400));
      store<i32>(record + HEAD + i, i32x4.extract_lane(codes, 0));
    }
    store<f32>(record, scale);
    // The two constants cover the rounding of these floats themselves.
    store<f32>(record, scale * (sqrt(sum(lost)) + (queryError + <f32>1e-5) * sqrt(sum(kept))) * <f32>1.01, 4);
  }
}

/**
 * Writes three doubles to `hits` for each document that may reach `threshold`: its place among these records, and a lower
 * and an upper bound on its score. Returns how many there are. The query is `width` 16-bit codes, which times `scale`
 * approximate a vector of the given `length`.
 */
export function filter(
  records: usize,
  count: u32,
  width: u32,
  query: usize,
  scale: f64,
  length: f64,
  threshold: f64,
  hits: usize,
): u32 {
  let found: u32 = 0;
  for (let document: u32 = 0; document < count; document++) {
    const record = records + document * (HEAD + width);
    let a = i32x4.splat(0);
    let b = i32x4.splat(0);
    for (let at = record + HEAD, end = at + width, own = query; at < end; at += 32, own += 64) {
      a = i32x4.add(a, i32x4.dot_i16x8_s(v128.load8x8_s(at), v128.load(own)));
      b = i32x4.add(b, i32x4.dot_i16x8_s(v128.load8x8_s(at, 8), v128.load(own, 16)));
      a = i32x4.add(a, i32x4.dot_i16x8_s(v128.load8x8_s(at, 16), v128.load(own, 32)));
      b = i32x4.add(b, i32x4.dot_i16x8_s(v128.load8x8_s(at, 24), v128.load(own, 48)));
    }
    a = i32x4.add(a, b);
    const product =
      i32x4.extract_lane(a, 0) + i32x4.extract_lane(a, 1) + i32x4.extract_lane(a, 2) + i32x4.extract_lane(a, 3);
    const estimate = <f64>product * <f64>load<f32>(record) * scale;
    // Scores are ranked after rounding to 2^-32, so ones that differ by less than this may tie.
    const error = <f64>load<f32>(record, 4) * length + 1e-9;
    if (estimate + error < threshold) continue;
    const hit = hits + 24 * found++;
    store<f64>(hit, <f64>document);
    store<f64>(hit, estimate - error, 8);
    store<f64>(hit, estimate + error, 16);
  }
  return found;
}

function sum(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    f32x4.extract_lane(lanes, 2) +
    f32x4.extract_lane(lanes, 3)
  );
}
