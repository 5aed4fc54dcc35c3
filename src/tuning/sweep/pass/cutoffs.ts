// Turns the searches' floors into the weights and cut-offs with which the kernel selects documents.
//
// A document matters to a search only if the sum of its terms' values reaches a goal: the search's floor, less any part
// of the score for the document's length. Both sides are divided by the search's goal at the average length, which makes
// the searches of a lane comparable. The lane then takes the greatest of their weights and the least of their goals.
import { CLASSES, LANES } from '../../../kernels/sweep/host.ts';
import type { TermPool } from './pool.ts';
import type { PooledSearch } from './search.ts';

/** The most by which rounding can make a formula that is monotone exceed its bound. */
const MONOTONE_SLACK = 2 ** -20;

/** The most by which an estimate can differ from a score, given a limit on the absolute values of its terms' sum. */
export function roundingError({ terms }: PooledSearch, pool: TermPool, magnitude: number): number {
  const additions = (terms.length + 1) * pool.parts;
  return (additions + 32) * magnitude * 2 ** -23 + additions * 2 ** -31;
}

export class Cutoffs {
  /** The addresses of a vector for each term, and of one for each class of length. */
  readonly weights: number;
  readonly cutoffs: number;
  /** For each search that has a part for the length, its greatest value in each class and then its average value. */
  private readonly lengthParts: (number[] | undefined)[];

  constructor(
    private readonly pool: TermPool,
    private readonly searches: readonly PooledSearch[],
    private readonly termWeights: readonly (readonly number[])[],
    private readonly lanes: readonly (readonly number[])[],
  ) {
    const { exports } = pool.kernel;
    this.weights = exports.allocate(4 * LANES * pool.terms.length);
    this.cutoffs = exports.allocate(4 * LANES * CLASSES);
    const lengths = pool.kernel.shortest.map((length) => Math.max(1, length));
    lengths.push(Math.ceil(pool.index.statistics.averageLength));
    this.lengthParts = searches.map(({ lengthPart }) => lengthPart && lengths.map((length) => lengthPart(length)));
  }

  /** A search whose floor is Infinity needs no more documents. */
  update(floors: readonly number[]): void {
    const { floats } = this.pool.kernel;
    const [weights, cutoffs] = [this.weights / 4, this.cutoffs / 4];
    floats.fill(0, weights, weights + LANES * this.pool.terms.length);
    floats.fill(Number.POSITIVE_INFINITY, cutoffs, cutoffs + LANES * CLASSES);
    for (const [lane, searches] of this.lanes.entries()) {
      let least = Number.POSITIVE_INFINITY;
      for (const s of searches) {
        if (floors[s] === Number.POSITIVE_INFINITY) continue;
        const [search, own, parts] = [this.searches[s], this.termWeights[s], this.lengthParts[s]];
        const total = own.reduce((sum, weight) => sum + Math.abs(weight), 0);
        const scale = 1 / Math.max(floors[s] - (parts?.[CLASSES] ?? 0), total / 1000, MONOTONE_SLACK);
        for (let i = 0; i < own.length; i++) {
          const at = weights + LANES * search.members[i] + lane;
          if (own[i] * scale > floats[at]) floats[at] = own[i] * scale;
        }
        if (!parts) least = Math.min(least, scale * this.lowered(search, floors[s], total));
        for (let number = 0, at = cutoffs + lane; parts && number < CLASSES; number++, at += LANES)
          floats[at] = Math.min(floats[at], scale * this.lowered(search, floors[s] - parts[number], total));
      }
      for (let number = 0, at = cutoffs + lane; number < CLASSES; number++, at += LANES)
        floats[at] = Math.min(floats[at], least);
    }
  }

  /** Lowers a goal by as much as rounding may take from a sum of bounds that should reach it. */
  private lowered(search: PooledSearch, goal: number, totalWeight: number): number {
    return goal - roundingError(search, this.pool, Math.abs(goal) + 4 * totalWeight) - MONOTONE_SLACK;
  }
}
