// A histogram of postings' scores, with which prune.ts finds the cut-off for --keep without holding every score.

/** Scores from `low` to `high`, both included. */
export interface ScoreRange {
  low: number;
  high: number;
}

/** One bin of the histogram: how many scores fell into it, and the lowest and highest of them. */
export interface Bin extends ScoreRange {
  number: number;
  count: number;
}

const BINS = 1 << 16;
/** The default range, which covers nearly all scores of any model. Scores outside it go into the end bins. */
const DEFAULT_RANGE = { low: -64, high: 64 };

/** Counts scores in bins of equal width. If a range is given, scores outside it are ignored. */
export class Histogram {
  private readonly counts = new Float64Array(BINS);
  private readonly lows = new Float64Array(BINS).fill(Number.POSITIVE_INFINITY);
  private readonly highs = new Float64Array(BINS).fill(Number.NEGATIVE_INFINITY);
  private readonly span: ScoreRange;

  constructor(private readonly range?: ScoreRange) {
    this.span = range ?? DEFAULT_RANGE;
  }

  add(score: number): void {
    const { low, high } = this.span;
    if (this.range && (score < low || score > high)) return;
    const number = Math.max(0, Math.min(BINS - 1, Math.floor(((score - low) / (high - low)) * BINS)));
    this.counts[number]++;
    if (score < this.lows[number]) this.lows[number] = score;
    if (score > this.highs[number]) this.highs[number] = score;
  }

  /** Adds the bins of another histogram over the same range. */
  merge(bins: readonly Bin[]): void {
    for (const { number, count, low, high } of bins) {
      this.counts[number] += count;
      this.lows[number] = Math.min(this.lows[number], low);
      this.highs[number] = Math.max(this.highs[number], high);
    }
  }

  /** The bins that are not empty, highest first. */
  get bins(): Bin[] {
    const bins: Bin[] = [];
    for (let number = BINS - 1; number >= 0; number--) {
      const count = this.counts[number];
      if (count > 0) bins.push({ number, count, low: this.lows[number], high: this.highs[number] });
    }
    return bins;
  }
}
