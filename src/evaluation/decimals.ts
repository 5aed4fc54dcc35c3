// Formats numbers as C's printf does, so that our digits match trec_eval's.

/** C's `%.Nf`, for N of 1 or more. Unlike `toFixed`, it rounds an exact half to the even digit and keeps the sign of -0. */
export function formatFixed(value: number, decimals: number): string {
  if (Object.is(value, -0)) return `-${formatFixed(0, decimals)}`;
  // Only odd multiples of 2^-(N + 1) lie exactly between two numbers of N decimals.
  if (Math.abs(value * 2 ** (decimals + 1)) % 2 !== 1) return value.toFixed(decimals);
  const towardsZero = value.toFixed(decimals + 1).slice(0, -1);
  return Number(towardsZero.at(-1)) % 2 === 0 ? towardsZero : value.toFixed(decimals);
}
