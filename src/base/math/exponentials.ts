// Exponentials that give the same bits on every machine. The method and coefficients are fdlibm's: write x as k log 2 +
// r, with r at most half of log 2, and take a rational function of r. The order of operations must not change.
import { highWord, timesPowerOfTwo } from './bits.ts';
import { BUILT_INS_MATCH } from './built-in.ts';

/** log 2 in two parts. The first is short enough that its product with any exponent of a double is exact. */
const LN2_HEAD = 0.6931471803691238;
const LN2_TAIL = 1.9082149292705877e-10;
const GREATEST = 709.782712893384;
const LEAST = -745.1332191019411;

/** The number c for which exp(r) = 1 + r + r · c / (2 - c). */
export function expCorrection(r: number): number {
  const t = r * r;
  const last = 6.613756321437934e-5 + t * (-1.6533902205465252e-6 + t * 4.1381367970572385e-8);
  return r - t * (0.16666666666666602 + t * (-2.7777777777015593e-3 + t * last));
}

/** The k of x = k log 2 + r. `size` is the high word of |x|. */
function doublings(x: number, size: number): number {
  if (size <= 0x3fd62e42) return 0;
  if (size < 0x3ff0a2b2) return x < 0 ? -1 : 1;
  return (Math.LOG2E * x + (x < 0 ? -0.5 : 0.5)) | 0;
}

export const exp: (x: number) => number = BUILT_INS_MATCH ? Math.exp : portableExp;

export function portableExp(x: number): number {
  if (!(x >= LEAST && x <= GREATEST)) return x < 0 ? 0 : x * Number.POSITIVE_INFINITY;
  if (x === 1) return Math.E;
  const size = highWord(x) & 0x7fffffff;
  if (size < 0x3e300000) return 1 + x;
  const k = doublings(x, size);
  const head = x - k * LN2_HEAD;
  const tail = k * LN2_TAIL;
  const r = head - tail;
  const c = expCorrection(r);
  return timesPowerOfTwo(1 - (tail - (r * c) / (2 - c) - head), k);
}

/** exp(x) - 1, which keeps its accuracy for a small `x`. */
export function expm1(x: number): number {
  if (!(x <= GREATEST)) return x * Number.POSITIVE_INFINITY;
  const size = highWord(x) & 0x7fffffff;
  if (x < 0 && size >= 0x4043687a) return -1;
  if (size < 0x3c900000) return x;
  const k = doublings(x, size);
  const head = x - k * LN2_HEAD;
  const tail = k * LN2_TAIL;
  const r = head - tail;
  const lost = head - r - tail;
  const z = r * (0.5 * r);
  const last = -7.93650757867488e-5 + z * (4.008217827329362e-6 + z * -2.0109921818362437e-7);
  const series = 1 + z * (-3.333333333333313e-2 + z * (1.5873015872548146e-3 + z * last));
  const t = 3 - series * (0.5 * r);
  const ratio = z * ((series - t) / (6 - r * t));
  if (k === 0) return r - (r * ratio - z);
  // Now exp(r) - 1 is r - excess. Each range of k has its own way to subtract 1 without losing digits.
  const excess = r * (ratio - lost) - lost - z;
  if (k === -1) return 0.5 * (r - excess) - 0.5;
  if (k === 1) return r < -0.25 ? -2 * (excess - (r + 0.5)) : 1 + 2 * (r - excess);
  if (k < 0 || k > 56) return timesPowerOfTwo(1 - (excess - r), k) - 1;
  const unit = timesPowerOfTwo(1, -k);
  return timesPowerOfTwo(k < 20 ? 1 - unit - (excess - r) : r - (excess + unit) + 1, k);
}
