// Breaks ties between a judged document and the documents of a row that has the same score.
import type { Index } from '../../index/read/reader.ts';
import type { GroupedPostings } from './group-postings.ts';
import { DocnoOrder } from './judged-order.ts';

/** The most counts that are cached for one topic. Beyond this the cache is emptied. */
const MOST_COUNTS = 1 << 17;

export class TieBreaker {
  private readonly counts = new Map<number, Int32Array>();
  private readonly docnos: DocnoOrder;

  /** `judged` must be sorted by docno descending. */
  constructor(
    index: Index,
    private readonly grouped: GroupedPostings,
    private readonly judged: readonly number[],
  ) {
    this.docnos = new DocnoOrder(index, judged);
  }

  /** For each judged document, counts the row's documents that have a greater docno and so rank ahead of it. */
  ahead(row: number): Int32Array {
    let counts = this.counts.get(row);
    if (counts) return counts;
    counts = new Int32Array(this.judged.length + 1);
    for (const document of this.grouped.documentsOf(row)) counts[this.docnos.search(document)]++;
    for (let i = 1; i < this.judged.length; i++) counts[i] += counts[i - 1];
    if (this.counts.size * counts.length > MOST_COUNTS) this.counts.clear();
    this.counts.set(row, counts);
    return counts;
  }
}
