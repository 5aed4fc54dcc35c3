// The form in which search returns a ranking, and the rounding that makes scores independent of the order of addition.
import { InputError } from '../base/errors.ts';

/** Parallel arrays of document numbers and scores. A search returns them by score descending, then docno descending. */
export interface IndexRanking {
  documents: Uint32Array;
  scores: Float64Array;
}

/** A view of a ranking's first documents. */
export function firstOf({ documents, scores }: IndexRanking, count: number): IndexRanking {
  return { documents: documents.subarray(0, count), scores: scores.subarray(0, count) };
}

const UNIT = 2 ** 32;
/**
 * Doubles above 2^52 have no fraction, so adding this and subtracting it again rounds half to even, as the kernel does.
 */
const ROUNDER = 2 ** 52;

/** The limit on a score's absolute value. It leaves room for upper bounds in the kernel's 64-bit sums. */
export const MAX_SCORE = 2 ** 29;

/** Doubles add rounded scores exactly as long as the absolute values sum to less than this. */
export const MOST_EXACT = 2 ** 20;

/** Rounds to the nearest multiple of 2^-32. Every term's value is rounded like this, so sums are exact in any order. */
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

/** The error for a model value that is NaN or too large. Without `posting`, the value is the model's length part. */
export function unusableScore(
  model: string,
  value: number,
  length: number,
  posting?: { text: string; tf: number },
): InputError {
  const subject = posting ? `"${posting.text}" at tf ${posting.tf} in ` : '';
  return new InputError(
    `${model} gives ${value} for ${subject}a document of length ${length}, which is not a usable score`,
  );
}

/** The same error, for a caller that knows the document. */
export function unusableInDocument(model: string, value: number, term: string, docno: string): InputError {
  return new InputError(`${model} gives ${value} for "${term}" in document ${docno}, which is not a usable score`);
}
