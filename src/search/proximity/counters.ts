// The ways to count a pair of terms in one document, given the positions of each.

/** One term's positions in one document: `positions` from `start` up to `end`, rising. */
export interface Span {
  positions: Uint32Array;
  start: number;
  end: number;
}

type Count = (first: Span, second: Span, window: number, length: number) => number;

export const counters = {
  /** Occurrences of the first term that the second follows within the window. */
  ordered: (first, second, window) => followed(first, second, window, Infinity),
  /** Occurrences of either term that the other follows within the window. */
  unordered: (first, second, window) =>
    followed(first, second, window, Infinity) +
    (first.positions === second.positions ? 0 : followed(second, first, window, Infinity)),
  /**
   * Terrier's ordered count. It is like `ordered`, but the whole window must lie inside the document, and the two terms
   * may share a position.
   */
  orderedWindows: (first, second, window, length) => followed(first, second, window, length - window, 0),
  /** Terrier 5 waives that for two single occurrences, and lets each occurrence of a term pair with itself. */
  orderedWindows5(first, second, window, length) {
    if (first.positions === second.positions)
      return first.positions.subarray(first.start, first.end).filter((at) => at <= length - window).length;
    const areSingle = first.end - first.start === 1 && second.end - second.start === 1;
    return followed(first, second, window, areSingle ? Infinity : length - window, 0);
  },
  /** Terrier's unordered count: the number of positions of a sliding window at which it holds both terms. */
  slidingWindows,
} satisfies Record<string, Count>;

export type Counter = keyof typeof counters;

function followed(first: Span, second: Span, window: number, lastStart: number, leastGap = 1): number {
  let count = 0;
  for (let i = first.start, j = second.start; i < first.end && first.positions[i] <= lastStart; i++) {
    const position = first.positions[i];
    while (j < second.end && second.positions[j] < position + leastGap) j++;
    if (j === second.end) break;
    if (second.positions[j] - position < window) count++;
  }
  return count;
}

function slidingWindows(first: Span, second: Span, window: number, length: number): number {
  const lastStart = Math.max(0, length - window);
  let count = 0;
  let uncounted = 0;
  // Each step takes the earlier of two occurrences, and counts the windows that hold both and were not counted before.
  for (let i = first.start, j = second.start; i < first.end && j < second.end; ) {
    const a = first.positions[i];
    const b = second.positions[j];
    const from = Math.max(uncounted, Math.max(a, b) - window + 1);
    const to = Math.min(a, b, lastStart);
    if (from <= to) {
      count += to - from + 1;
      uncounted = to + 1;
    }
    if (a < b) i++;
    else j++;
  }
  return count;
}
