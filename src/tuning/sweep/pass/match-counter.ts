// Counts the documents that a search retrieves, which some measures need and a shared pass does not find out.
import type { Index, TermEntry } from '../../../index/read/reader.ts';
import { postingsOf } from './pool.ts';

/** A bit for each document, all clear between calls. */
let marks = new Int32Array(0);

export class MatchCounter {
  private readonly decoded = new Map<string, Uint32Array>();
  private latest: { terms: readonly TermEntry[]; count: number } | undefined;

  constructor(
    private readonly index: Index,
    private readonly depth: number,
  ) {}

  /** The number of documents that hold any of the terms, or the depth if that is less. */
  count(terms: readonly TermEntry[]): number {
    if (this.latest?.terms !== terms) {
      const fillsDepth = terms.some((term) => postingsOf(term) >= this.depth);
      this.latest = { terms, count: fillsDepth ? this.depth : Math.min(this.depth, this.unionSize(terms)) };
    }
    return this.latest.count;
  }

  private unionSize(terms: readonly TermEntry[]): number {
    const words = (this.index.statistics.documents >>> 5) + 1;
    if (marks.length < words) marks = new Int32Array(words);
    const lists = terms.map((term) => {
      const documents = this.decoded.get(term.text) ?? this.index.postings(term).documents;
      this.decoded.set(term.text, documents);
      return documents;
    });
    const bits = marks;
    let size = 0;
    let used = 0;
    for (; used < lists.length && size < this.depth; used++) {
      const documents = lists[used];
      for (let i = 0; i < documents.length; i++) {
        size += (~bits[documents[i] >>> 5] >>> documents[i]) & 1;
        bits[documents[i] >>> 5] |= 1 << documents[i];
      }
    }
    for (const documents of lists.slice(0, used))
      for (let i = 0; i < documents.length; i++) bits[documents[i] >>> 5] = 0;
    return size;
  }
}
