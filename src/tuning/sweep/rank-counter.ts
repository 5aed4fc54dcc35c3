// A judged document's rank is 1, plus the documents that score higher, plus those that tie and have a greater docno.
import type { JudgedRanking } from '../../evaluation/measure.ts';
import type { Index } from '../../index/read/reader.ts';
import type { GroupedPostings } from './group-postings.ts';
import type { RowScorer } from './row-scores.ts';
import { TieBreaker } from './ties.ts';
import type { SweepTopic } from './topics.ts';

/** Up to this many judged documents are sorted by insertion, which is quick from the last setting's order. */
const MOST_INSERTED = 200;

/** The spans that a search has yet to finish, innermost last: each one's last row, and that row's score. */
const spanEnds = new Int32Array(40);
const spanScores = new Float64Array(40);

/** Finds the ranks of one topic's judged documents without ranking the others. */
export class RankCounter {
  private readonly ties: TieBreaker;
  private readonly grades: readonly number[];
  /** The judged documents that match, in the order of the current setting, and in that order their scores. */
  private readonly order: number[];
  private readonly bars: Float64Array;
  private readonly scores: Float64Array;
  /** How many documents outscore this place in `order`, and none before it. */
  private readonly passing: Int32Array;
  /** Pairs of a row and the last place with which it ties. */
  private readonly tied: number[] = [];
  private tiedCount = 0;
  /** How many places may still be within the depth, and how many documents outscore the last of them. */
  private live = 0;
  private above = 0;
  /** By how much rounding can lift a longer row above a shorter one. */
  private readonly slack: number;
  private readonly ranking: { retrieved: number; count: number; ranks: Int32Array; grades: Int32Array };

  constructor(
    index: Index,
    readonly gathered: GroupedPostings,
    { documents, grades }: SweepTopic,
  ) {
    this.ties = new TieBreaker(index, gathered, documents);
    this.grades = grades;
    this.order = [...documents.keys()].filter((judged) => gathered.judgedRows[judged] >= 0);
    const { length } = this.order;
    this.scores = new Float64Array(documents.length);
    this.bars = new Float64Array(length);
    this.passing = new Int32Array(length);
    this.slack = 2 ** -20 + (gathered.terms.length + 1) * 2 ** -31;
    this.ranking = { retrieved: 0, count: 0, ranks: new Int32Array(length), grades: new Int32Array(length) };
  }

  /** The judged documents among the first `depth`. The result is overwritten by the next call. */
  count(scorer: RowScorer, depth: number): JudgedRanking {
    const { patternStarts, before } = this.gathered.rows;
    const { bars, passing, slack } = this;
    this.sortJudged(scorer);
    for (let pattern = 0; pattern + 1 < patternStarts.length && this.live > 0; pattern++) {
      const first = patternStarts[pattern];
      const last = patternStarts[pattern + 1] - 1;
      if (first < last && scorer.isMonotone(pattern)) {
        const highest = scorer.score(first);
        if (highest + slack < bars[this.live - 1]) continue;
        this.searchPattern(scorer, first, last, highest);
      } else for (let row = first; row <= last; row++) this.place(row, scorer.score(row));
      while (this.live > 0 && this.above >= depth) this.above -= passing[--this.live];
    }
    this.ranking.retrieved = Math.min(depth, before[before.length - 1]);
    if (scorer.exact) this.settleRanks(depth);
    return this.ranking;
  }

  private sortJudged(scorer: RowScorer): void {
    const { order, scores } = this;
    const { judgedRows } = this.gathered;
    for (let i = 0; i < order.length; i++) scores[order[i]] = scorer.score(judgedRows[order[i]]);
    if (order.length > MOST_INSERTED) order.sort((a, b) => scores[b] - scores[a] || a - b);
    for (let i = 1; i < order.length; i++) {
      const judged = order[i];
      let at = i;
      for (; at > 0 && (scores[judged] - scores[order[at - 1]] || order[at - 1] - judged) > 0; at--)
        order[at] = order[at - 1];
      order[at] = judged;
    }
    for (let i = 0; i < order.length; i++) {
      this.bars[i] = scores[order[i]];
      this.passing[i] = 0;
    }
    this.live = order.length;
    this.above = 0;
    this.tiedCount = 0;
  }

  /** The first live place that this outscores, or the number of live places. */
  private firstBelow(score: number): number {
    const { bars } = this;
    let low = 0;
    for (let high = this.live; low < high; ) {
      const middle = (low + high) >> 1;
      if (bars[middle] < score) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private place(row: number, score: number): void {
    if (score < this.bars[this.live - 1]) return;
    const place = this.firstBelow(score);
    this.pass(place, row, row + 1);
    if (place === 0 || this.bars[place - 1] !== score) return;
    this.tied[this.tiedCount++] = row;
    this.tied[this.tiedCount++] = place - 1;
  }

  private pass(place: number, firstRow: number, endRow: number): void {
    if (place === this.live) return;
    const { before } = this.gathered.rows;
    const documents = before[endRow] - before[firstRow];
    this.passing[place] += documents;
    this.above += documents;
  }

  /** Halves a falling pattern until no judged score lies among those of a span, whose rows then pass all at once. */
  private searchPattern(scorer: RowScorer, start: number, end: number, best: number): void {
    const { bars, slack } = this;
    let first = start;
    let highest = best;
    let open = 0;
    this.place(first, highest);
    spanEnds[0] = end;
    spanScores[0] = scorer.score(end);
    while (open >= 0) {
      const last = spanEnds[open];
      const lowest = spanScores[open];
      if (last - first > 1) {
        const place = this.firstBelow(lowest - slack);
        if (place > 0 && bars[place - 1] <= highest + slack) {
          spanEnds[++open] = (first + last) >> 1;
          spanScores[open] = scorer.score(spanEnds[open]);
          continue;
        }
        this.pass(place, first + 1, last);
      }
      if (lowest + slack < bars[this.live - 1]) return;
      this.place(last, lowest);
      first = last;
      highest = lowest;
      open--;
    }
  }

  private settleRanks(depth: number): void {
    const { order, bars, live, tied, ranking } = this;
    const { ranks } = ranking;
    const { before } = this.gathered.rows;
    for (let place = 0, rank = 1; place < live; place++) {
      rank += this.passing[place];
      ranks[place] = rank;
    }
    for (let i = 0; i < this.tiedCount; i += 2) {
      const row = tied[i];
      const last = tied[i + 1];
      // Places with equal scores are dropped together, since the same documents outscore them.
      if (last >= live) continue;
      const alone = before[row + 1] - before[row] === 1 && this.gathered.judgedRows[order[last]] === row;
      if (alone && (last === 0 || bars[last - 1] !== bars[last])) continue;
      const ahead = this.ties.ahead(row);
      for (let place = last; place >= 0 && bars[place] === bars[last]; place--) ranks[place] += ahead[order[place]];
    }
    let count = 0;
    for (; count < live && ranks[count] <= depth; count++) ranking.grades[count] = this.grades[order[count]];
    ranking.count = count;
  }
}
