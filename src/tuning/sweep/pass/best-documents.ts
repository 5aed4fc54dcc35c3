// The goal of a shared pass that finds each search's best documents, for expansion or proximity to work on.
import { Searcher } from '../../../search/matching/searcher.ts';
import type { IndexRanking } from '../../../search/ranking.ts';
import type { Collector, Goal } from './pass.ts';
import type { Columns, TermPool } from './pool.ts';
import type { PooledSearch } from './search.ts';

/** `seeds` should score well under all the searches, because they give each its first floor. */
export function bestDocuments(seeds: Uint32Array, depth: number): Goal<IndexRanking> {
  const known = seeds.slice().sort();
  return {
    known,
    collector(pool, search, columns) {
      const collector = new BestCollector(pool, search, depth);
      for (let place = 0; place < known.length; place++) collector.offer(columns, place);
      collector.raiseFloor();
      return collector;
    },
  };
}

class BestCollector implements Collector<IndexRanking> {
  floor = -Number.MAX_VALUE;
  private documents: number[] = [];
  private scores: number[] = [];

  constructor(
    private readonly pool: TermPool,
    private readonly search: PooledSearch,
    private readonly depth: number,
  ) {}

  offer(columns: Columns, place: number): void {
    const score = this.search.score(columns, place);
    if (score < this.floor) return;
    this.documents.push(this.pool.kernel.words[columns.start + place]);
    this.scores.push(score);
  }

  take(estimates: number, error: number, places: number): void {
    const { kernel, chunk } = this.pool;
    const count = kernel.exports.listReaching(estimates, this.floor - error, places);
    for (let i = 0; i < count; i++) this.offer(chunk, kernel.words[places / 4 + i]);
    if (this.documents.length < 4 * this.depth) return;
    const { documents, scores } = this.finish();
    this.documents = [...documents];
    this.scores = [...scores];
    this.floor = scores[this.depth - 1];
  }

  raiseFloor(): void {
    const { scores, depth } = this;
    if (scores.length >= depth) this.floor = Float64Array.from(scores).sort()[scores.length - depth];
  }

  finish(): IndexRanking {
    const found = { documents: new Uint32Array(this.documents), scores: new Float64Array(this.scores) };
    return Searcher.of(this.pool.index).rank(found, this.depth);
  }
}
