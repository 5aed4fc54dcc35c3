// The interface of the two ways to bound and estimate scores, saturating.ts and tabulated.ts, and what they share.
import type { TermPool } from './pool.ts';
import type { PooledSearch } from './search.ts';

/**
 * An estimator writes a term's value under a search as a weight times a curve. The curve is a function of frequency and
 * length, which all searches with the same model share. It is scaled to be 1 at a typical posting, so that the curves of
 * different models are comparable, and the weight is then the term's value there.
 */
export interface Estimator {
  /** For each search, the weight of each of its terms. */
  readonly weights: readonly (readonly number[])[];
  /** Prepares the kernel to bound the curves of each lane's searches. */
  prepareBounds(lanes: readonly (readonly number[])[]): void;
  /** Forgets what was computed for the last chunk. The new one has `size` documents. */
  startChunk(size: number): void;
  /**
   * Writes a search's estimate for each document of the chunk to `target`. Returns a limit on the sum of the absolute
   * values of the terms of any of those scores, from which the error follows.
   */
  estimate(search: number, target: number): number;
  /** For each search, the address of its `Summand`s, which assembly/estimates.ts describes. */
  readonly summands: readonly number[];
}

export const SUMMAND_BYTES = 12;

/** A frequency and a length for each part of a document. */
export interface Posting {
  frequencies: number[];
  lengths: number[];
}

export function averageLengths({ index: { statistics }, fields }: TermPool): number[] {
  return (fields > 0 ? statistics.fields : [statistics]).map(({ averageLength }) => averageLength);
}

/** A term that occurs twice in each part of a document of average length. */
export function typicalPosting(pool: TermPool): Posting {
  const averages = averageLengths(pool);
  return {
    frequencies: averages.map((average) => (average > 0 ? 2 : 0)),
    lengths: averages.map((average) => (average > 0 ? Math.max(4, Math.round(average)) : 0)),
  };
}

/** Allocates columns of f32s, which are as long as the chunk's, and returns their addresses. */
export function allocateColumns({ kernel, chunk }: TermPool, count: number): number[] {
  const first = kernel.exports.allocate(4 * chunk.stride * count);
  return Array.from({ length: count }, (_, i) => first + 4 * chunk.stride * i);
}

/** Writes a `Summand` for each of some of the pool's terms, leaves room for one more, and returns their address. */
export function writeSummands(
  pool: TermPool,
  members: readonly number[],
  valueColumns: readonly number[],
  factor: (i: number) => number,
): number {
  const address = pool.kernel.exports.allocate(SUMMAND_BYTES * (members.length + 1));
  const { words, floats } = pool.kernel;
  for (let i = 0, at = address / 4; i < members.length; i++, at += 3) {
    words[at] = pool.addressOf(pool.columnOf(members[i]));
    words[at + 1] = valueColumns[members[i]];
    floats[at + 2] = factor(i);
  }
  return address;
}

/** Makes one value for each distinct model, and returns each search's. */
export function forEachModel<Value>(searches: readonly PooledSearch[], make: (search: PooledSearch) => Value): Value[] {
  const made = new Map<string, Value>();
  return searches.map((search) => {
    const value = made.get(search.model.name) ?? make(search);
    made.set(search.model.name, value);
    return value;
  });
}
