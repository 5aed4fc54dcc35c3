// The goal of a shared pass that finds the ranks of a topic's judged documents, by counting the documents ahead of them.
//
// Under each search the judged documents are scored and sorted first, and their scores are the thresholds. Every other
// document adds 1 to the first threshold that it outranks, and a running sum over the thresholds gives the ranks. Once
// the last judged document has fallen below the depth, it is dropped, and the floor rises to the next threshold.
import type { JudgedRanking } from '../../../evaluation/measure.ts';
import type { Index } from '../../../index/read/reader.ts';
import { seek } from '../../../search/matching/sorted-sets.ts';
import { DocnoOrder, sortJudged } from '../judged-order.ts';
import type { SweepTopic } from '../topics.ts';
import { MatchCounter } from './match-counter.ts';
import type { Collector, Goal } from './pass.ts';
import type { Columns, TermPool } from './pool.ts';
import type { PooledSearch } from './search.ts';

export class JudgedRanks implements Goal<JudgedRanking> {
  readonly known: Uint32Array;
  /** The judged documents' grades, in the order in which they rank if they tie. A position is one in this list. */
  readonly grades: readonly number[];
  readonly matches: MatchCounter;
  private readonly docnos: DocnoOrder;
  /** Each judged document's place in `known`. */
  private readonly places: number[];
  /** The judged documents, best first under the latest search, and the score of each by its position. */
  private readonly order: number[];
  private readonly scores: Float64Array;

  constructor(
    index: Index,
    topic: SweepTopic,
    readonly depth: number,
    private readonly anseriniOrder: boolean,
  ) {
    this.known = Uint32Array.from(topic.documents).sort();
    this.grades = anseriniOrder ? [...topic.grades].reverse() : topic.grades;
    const documents = anseriniOrder ? [...topic.documents].reverse() : topic.documents;
    this.places = documents.map((document) => seek(this.known, 0, document));
    this.order = [...topic.documents.keys()];
    this.scores = new Float64Array(topic.documents.length);
    this.docnos = new DocnoOrder(index, topic.documents);
    this.matches = new MatchCounter(index, depth);
  }

  collector(pool: TermPool, search: PooledSearch, columns: Columns): Collector<JudgedRanking> {
    const { order, scores, places } = this;
    let matching = 0;
    for (let judged = 0; judged < places.length; judged++) {
      scores[judged] = this.ranked(search.score(columns, places[judged]));
      if (scores[judged] > Number.NEGATIVE_INFINITY) matching++;
    }
    sortJudged(order, scores);
    const best = order.slice(0, Math.min(matching, this.depth));
    const thresholds = best.map((judged) => scores[judged]);
    return new RankCollector(this, pool, search, best, thresholds);
  }

  /** The value by which a score is ranked. */
  ranked(score: number): number {
    return this.anseriniOrder ? Math.fround(score) : score;
  }

  /** The position of the first judged document that follows this one in a tie. */
  firstAfter(document: number): number {
    const greater = this.docnos.firstAfter(document);
    return this.anseriniOrder ? this.grades.length - greater : greater;
  }
}

class RankCollector implements Collector<JudgedRanking> {
  floor = Number.POSITIVE_INFINITY;
  /** How many of the judged documents may still be within the depth. */
  private live: number;
  /** Where the kernel keeps the thresholds as f32s, and the count of each, in words. */
  private readonly estimates: number;
  private readonly counts: number;

  constructor(
    private readonly goal: JudgedRanks,
    private readonly pool: TermPool,
    private readonly search: PooledSearch,
    private readonly order: readonly number[],
    private readonly thresholds: readonly number[],
  ) {
    const { kernel } = pool;
    this.live = order.length;
    this.estimates = kernel.exports.allocate(8 * order.length) / 4;
    this.counts = this.estimates + order.length;
    const { floats } = kernel;
    for (let i = 0; i < order.length; i++) {
      floats[this.estimates + i] = thresholds[i];
      floats[this.counts + i] = 0;
    }
    if (order.length > 0) this.floor = thresholds[order.length - 1];
  }

  take(estimates: number, error: number, places: number): void {
    const { exports, words } = this.pool.kernel;
    const { counts, goal } = this;
    const doubtful = exports.countAhead(
      estimates,
      error,
      4 * this.estimates,
      this.live,
      4 * counts,
      goal.depth,
      places,
    );
    for (let i = 0; i < doubtful; i++) {
      const first = this.firstOutranked(words[places / 4 + i]);
      if (first < this.live) words[counts + first]++;
    }
    let rank = 0;
    let live = 0;
    for (; live < this.live; live++) {
      rank += words[counts + live] + 1;
      if (rank > goal.depth) break;
    }
    this.live = live;
    this.floor = live > 0 ? this.thresholds[live - 1] : Number.POSITIVE_INFINITY;
  }

  finish(): JudgedRanking {
    const { goal, live } = this;
    const { words } = this.pool.kernel;
    const ranks: number[] = [];
    const grades: number[] = [];
    for (let i = 0, rank = 0; i < live; i++) {
      rank += words[this.counts + i] + 1;
      ranks.push(rank);
      grades.push(goal.grades[this.order[i]]);
    }
    return { retrieved: goal.matches.count(this.search.terms), count: live, ranks, grades };
  }

  /** The first live judged document that ranks after the one at a place in the chunk, by exact score and docno. */
  private firstOutranked(place: number): number {
    const { thresholds, order, pool } = this;
    const score = this.goal.ranked(this.search.score(pool.chunk, place));
    let low = 0;
    for (let high = this.live; low < high; ) {
      const middle = (low + high) >> 1;
      const isAhead =
        score === thresholds[middle]
          ? this.goal.firstAfter(pool.kernel.words[pool.chunk.start + place]) <= order[middle]
          : score > thresholds[middle];
      if (isAhead) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
