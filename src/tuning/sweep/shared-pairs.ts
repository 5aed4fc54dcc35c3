// Re-ranks several first passes by proximity. They have most of their documents in common, so pairs of query terms are
// counted once, in all the documents that any of them holds.
import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import { Searcher } from '../../search/matching/searcher.ts';
import { PairCounter } from '../../search/proximity/count-pairs.ts';
import type { PairCounts } from '../../search/proximity/declaration.ts';
import { rescore } from '../../search/proximity/rescore.ts';
import type { Query } from '../../search/query/query.ts';
import type { IndexRanking } from '../../search/ranking.ts';
import type { Cell } from './caching-ranker.ts';

/** Returns each cell's final ranking, given its first pass. It returns none if there are too many pairs to count. */
export function rerankByProximity(
  index: Index,
  query: Query,
  cells: readonly Cell[],
  firstPasses: readonly IndexRanking[],
): IndexRanking[] {
  const numbers = new Map<number, number>();
  const places = firstPasses.map(({ documents }) =>
    documents.map((document) => {
      if (!numbers.has(document)) numbers.set(document, numbers.size);
      return numbers.get(document) ?? 0;
    }),
  );
  if (numbers.size === 0) return [];
  const counter = new PairCounter(index, query, Uint32Array.from(numbers.keys()), cells[0].ranker.options);
  let counts: PairCounts[][];
  try {
    counts = cells.map(({ ranker }) =>
      ranker.proximities.map(({ declaration, setting }) => counter.count(declaration.countings(setting))),
    );
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
  return cells.map(({ ranker, warn }, i) => {
    let { documents, scores } = firstPasses[i];
    for (const [p, proximity] of ranker.proximities.entries())
      scores = rescore(proximity, countsAt(counts[i][p], places[i]), scores, index.statistics, warn);
    return Searcher.of(index).rank({ documents, scores }, documents.length);
  });
}

function countsAt({ lengths, countings }: PairCounts, places: Uint32Array): PairCounts {
  function pick(all: Int32Array): Int32Array {
    const some = new Int32Array(places.length);
    for (let i = 0; i < places.length; i++) some[i] = all[places[i]];
    return some;
  }
  return {
    lengths: places.map((place) => lengths[place]),
    countings: countings.map((pairs) => pairs.map((pair) => ({ ...pair, frequencies: pick(pair.frequencies) }))),
  };
}
