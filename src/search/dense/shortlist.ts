// Holds the documents that may be among one query's best, each with bounds on its score, in bounded memory.
import type { IndexRanking } from '../ranking.ts';

export class Shortlist {
  /** At least `depth` documents score this much, so one whose upper bound is lower can be left out. */
  threshold = -Infinity;
  private readonly documents: Uint32Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private count = 0;

  /** `rank` scores documents exactly, and returns the best `depth` of them. */
  constructor(
    private readonly depth: number,
    private readonly rank: (documents: Uint32Array) => IndexRanking,
  ) {
    const capacity = 5 * depth + 256;
    this.documents = new Uint32Array(capacity);
    this.lower = new Float64Array(capacity);
    this.upper = new Float64Array(capacity);
  }

  /** `hits` has three numbers for each document: its number counted from `first`, its lower bound and its upper bound. */
  add(first: number, hits: Float64Array): void {
    for (let i = 0; i < hits.length; i += 3) {
      if (this.count === this.documents.length) this.makeRoom();
      this.put(this.count++, first + hits[i], hits[i + 1], hits[i + 2]);
    }
  }

  finish(): IndexRanking {
    this.dropHopeless();
    return this.rank(this.documents.subarray(0, this.count));
  }

  private makeRoom(): void {
    this.dropHopeless();
    if (this.count < 0.8 * this.documents.length) return;
    // The bounds cannot tell these documents apart, so their exact scores must.
    const { documents, scores } = this.rank(this.documents.subarray(0, this.count));
    this.count = documents.length;
    for (let i = 0; i < this.count; i++) this.put(i, documents[i], scores[i], scores[i]);
  }

  private dropHopeless(): void {
    const { documents, lower, upper, count, depth } = this;
    if (count <= depth) return;
    this.threshold = lower.slice(0, count).sort()[count - depth];
    this.count = 0;
    for (let i = 0; i < count; i++)
      if (upper[i] >= this.threshold) this.put(this.count++, documents[i], lower[i], upper[i]);
  }

  private put(at: number, document: number, lower: number, upper: number): void {
    this.documents[at] = document;
    this.lower[at] = lower;
    this.upper[at] = upper;
  }
}
