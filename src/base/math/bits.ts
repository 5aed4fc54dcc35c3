// Reads and writes the bits of a double. The high word holds the sign, 11 bits of exponent and 20 of the fraction.

const double = new Float64Array(1);
/** Every platform that whippet runs on is little-endian, so the high word comes second. */
const words = new Int32Array(double.buffer);

export function highWord(x: number): number {
  double[0] = x;
  return words[1];
}

export function withHighWord(x: number, high: number): number {
  double[0] = x;
  words[1] = high;
  return double[0];
}

/** `x` cut to its 21 leading bits, so that the product of two such numbers is exact. */
export function leadingPart(x: number): number {
  double[0] = x;
  words[0] = 0;
  return double[0];
}

const LEAST_NORMAL_EXPONENT = -1022;
/** Entry i is 2^(i - 1022). */
export const POWERS_OF_TWO = new Float64Array(2046);
const powerWords = new Int32Array(POWERS_OF_TWO.buffer);
for (let i = 0; i < POWERS_OF_TWO.length; i++) powerWords[2 * i + 1] = (i + 1) << 20;

/** x · 2^k, rounded once, for an `x` near 1 and a `k` from -1100 to 1100. */
export function timesPowerOfTwo(x: number, k: number): number {
  if (k > 1000) return x * POWERS_OF_TWO[k - 200 - LEAST_NORMAL_EXPONENT] * 2 ** 200;
  if (k < -1000) return x * POWERS_OF_TWO[k + 200 - LEAST_NORMAL_EXPONENT] * 2 ** -200;
  return x * POWERS_OF_TWO[k - LEAST_NORMAL_EXPONENT];
}
