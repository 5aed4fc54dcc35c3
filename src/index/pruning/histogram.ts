/** Scores from `low` to `high`, both included. */
export interface ScoreRange {
  low: number;
  high: number;
}

/** Scores that lie close together: how many there are, and the least and greatest of them. */
export interface Bin extends ScoreRange {
  number: number;
  count: number;
}

const BINS = 1 << 16;
/** Holds nearly all of any model's contributions. Those outside fall into the bins at its ends. */
const USUAL = { low: -64, high: 64 };

/** Counts the scores in a range, or without one all scores, in bins of equal width. */
export class Histogram {
  private readonly counts = new Float64Array(BINS);
  private readonly lows = new Float64Array(BINS).fill(Number.POSITIVE_INFINITY);
  private readonly highs = new Float64Array(BINS).fill(Number.NEGATIVE_INFINITY);
  private readonly span: ScoreRange;

  constructor(private readonly range?: ScoreRange) {
    this.span = range ?? USUAL;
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

  /** Those that hold a score, highest first. */
  get bins(): Bin[] {
    const bins: Bin[] = [];
    for (let number = BINS - 1; number >= 0; number--) {
      const count = this.counts[number];
      if (count > 0) bins.push({ number, count, low: this.lows[number], high: this.highs[number] });
    }
    return bins;
  }
}
