// Estimates the scores of a chunk's documents under one search, in 32-bit floats and for 16 documents at a time.
import { chunk, firstPart, parts, STRIDE, size } from './chunk';

/** One term of a search. The host writes an array of these. */
@unmanaged
class Summand {
  /** The term's first column in the chunk. */
  frequencies: usize;
  /** A column of f32 values, which the searches that have the same model share. */
  values: usize;
  weight: f32;
}

/** Fills one part's column of `norms` with `1 / (fixed + perToken * length)`. */
export function normalise(norms: usize, part: u32, fixed: f32, perToken: f32): void {
  const one = f32x4.splat(1);
  const lengths = chunk + (1 + part) * STRIDE;
  const target = norms + part * STRIDE;
  for (let at: usize = 0, end = (size + 15) << 2; at < end; at += 16) {
    const length = f32x4.pmax(f32x4.convert_i32x4_s(v128.load(lengths + at)), one);
    v128.store(target + at, f32x4.div(one, f32x4.add(f32x4.splat(fixed), f32x4.mul(f32x4.splat(perToken), length))));
  }
}

/** Sums `weight * x / (x + 1)` over the terms, where x is the sum over the parts of the frequency times the norm. */
export function estimateSaturated(summands: usize, count: u32, norms: usize, target: usize): void {
  const one = f32x4.splat(1);
  const stop = summands + count * offsetof<Summand>();
  const skipped = firstPart * STRIDE;
  const partsEnd = parts * STRIDE;
  for (let at: usize = 0, end = size << 2; at < end; at += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let next = summands; next < stop; next += offsetof<Summand>()) {
      const summand = changetype<Summand>(next);
      let from = summand.frequencies + skipped + at;
      let norm = norms + at;
      let w = f32x4.mul(f32x4.convert_i32x4_s(v128.load(from)), v128.load(norm));
      let x = f32x4.mul(f32x4.convert_i32x4_s(v128.load(from, 16)), v128.load(norm, 16));
      let y = f32x4.mul(f32x4.convert_i32x4_s(v128.load(from, 32)), v128.load(norm, 32));
      let z = f32x4.mul(f32x4.convert_i32x4_s(v128.load(from, 48)), v128.load(norm, 48));
      for (let part = STRIDE; part < partsEnd; part += STRIDE) {
        from += STRIDE;
        norm += STRIDE;
        w = f32x4.add(w, f32x4.mul(f32x4.convert_i32x4_s(v128.load(from)), v128.load(norm)));
        x = f32x4.add(x, f32x4.mul(f32x4.convert_i32x4_s(v128.load(from, 16)), v128.load(norm, 16)));
        y = f32x4.add(y, f32x4.mul(f32x4.convert_i32x4_s(v128.load(from, 32)), v128.load(norm, 32)));
        z = f32x4.add(z, f32x4.mul(f32x4.convert_i32x4_s(v128.load(from, 48)), v128.load(norm, 48)));
      }
      const weight = f32x4.splat(summand.weight);
      a = f32x4.add(a, f32x4.div(f32x4.mul(weight, w), f32x4.add(w, one)));
      b = f32x4.add(b, f32x4.div(f32x4.mul(weight, x), f32x4.add(x, one)));
      c = f32x4.add(c, f32x4.div(f32x4.mul(weight, y), f32x4.add(y, one)));
      d = f32x4.add(d, f32x4.div(f32x4.mul(weight, z), f32x4.add(z, one)));
    }
    v128.store(target + at, a);
    v128.store(target + at, b, 16);
    v128.store(target + at, c, 32);
    v128.store(target + at, d, 48);
  }
}

/** Sums `weight * value` over the terms. */
export function estimateLinear(summands: usize, count: u32, target: usize): void {
  const stop = summands + count * offsetof<Summand>();
  for (let at: usize = 0, end = size << 2; at < end; at += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let next = summands; next < stop; next += offsetof<Summand>()) {
      const summand = changetype<Summand>(next);
      const from = summand.values + at;
      const weight = f32x4.splat(summand.weight);
      a = f32x4.add(a, f32x4.mul(weight, v128.load(from)));
      b = f32x4.add(b, f32x4.mul(weight, v128.load(from, 16)));
      c = f32x4.add(c, f32x4.mul(weight, v128.load(from, 32)));
      d = f32x4.add(d, f32x4.mul(weight, v128.load(from, 48)));
    }
    v128.store(target + at, a);
    v128.store(target + at, b, 16);
    v128.store(target + at, c, 32);
    v128.store(target + at, d, 48);
  }
}

/** Gives the estimate NaN, which reaches no threshold, to the documents that have none of the terms. */
export function dropUnmatched(summands: usize, count: u32, target: usize): void {
  const stop = summands + count * offsetof<Summand>();
  const zero = i32x4.splat(0);
  for (let at: usize = 0, end = size << 2; at < end; at += 32) {
    let a = zero;
    let b = zero;
    for (let next = summands; next < stop; next += offsetof<Summand>()) {
      const from = changetype<Summand>(next).frequencies + at;
      a = v128.or(a, v128.load(from));
      b = v128.or(b, v128.load(from, 16));
    }
    v128.store(target + at, v128.or(v128.load(target + at), i32x4.eq(a, zero)));
    v128.store(target + at, v128.or(v128.load(target + at, 16), i32x4.eq(b, zero)), 16);
  }
}
