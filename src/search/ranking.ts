import { InputError } from '../base/errors.ts';

/** Documents by their numbers in an index, with scores. From a search, they are in the order of a run. */
export interface IndexRanking {
  documents: Uint32Array;
  scores: Float64Array;
}

const UNIT = 2 ** 32;
/** Past 2^52 a double has no fraction, so adding this and taking it away rounds to even, as the kernel does. */
const ROUNDER = 2 ** 52;

/** A score's size stays below this, which leaves the kernel's 64-bit sums room for their bounds. */
export const MAX_SCORE = 2 ** 29;

/** The nearest multiple of 2^-32. Each term's value is rounded so, which makes sums exact in any order. */
export function roundScore(score: number): number {
  const units = score * UNIT;
  if (Math.abs(units) >= ROUNDER) return score;
  return (units < 0 ? units - ROUNDER + ROUNDER : units + ROUNDER - ROUNDER) / UNIT;
}

/** The number that a run file shows for a search's score: the score to ten decimals, with halves away from zero. */
export function writtenScore(score: number): number {
  const size = Math.abs(roundScore(score));
  if (size >= 1e5) return Number(roundScore(score).toFixed(10));
  const whole = Math.floor(size);
  const units = (size - whole) * UNIT;
  // 10^10 / 2^32 = 9765625 / 2^22. The units are split at bit 22 so that both products are exact.
  const decimals = (units >>> 22) * 9765625 + Math.floor(((units & 0x3fffff) * 9765625) / 0x400000 + 0.5);
  const written = (whole * 1e10 + decimals) / 1e10;
  return score < 0 && written > 0 ? -written : written;
}

/** The error for a model's value that is no number or too large. Without a posting, it is the part for length. */
export function unusableScore(
  model: string,
  value: number,
  length: number,
  posting?: { text: string; tf: number },
): InputError {
  const subject = posting ? `"${posting.text}" at tf ${posting.tf} in ` : '';
  return new InputError(
    `${model} gives ${value} for ${subject}a document of length ${length}, which is no usable score`,
  );
}
