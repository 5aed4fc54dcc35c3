// Breaks ties between a judged document and the documents of a row that has the same score.
import { MAX_DOCNO_BYTES } from '../../formats/documents/sink.ts';
import type { Index } from '../../index/read/reader.ts';
import { segmentOf } from '../../index/read/segment.ts';
import type { GroupedPostings } from './group-postings.ts';

/** The most counts that are cached for one topic. Beyond this the cache is emptied. */
const MOST_COUNTS = 1 << 17;

const scratch = new Uint8Array(MAX_DOCNO_BYTES);

/** Equal scores are ordered by docno descending. Reading docnos is slow, so it is done only for rows that tie. */
export class TieBreaker {
  private readonly counts = new Map<number, Int32Array>();
  private docnos: Uint8Array[] | undefined;

  /** `judged` must be sorted by docno descending. */
  constructor(
    private readonly index: Index,
    private readonly grouped: GroupedPostings,
    private readonly judged: readonly number[],
  ) {}

  /** For each judged document, counts the row's documents that have a greater docno and so rank ahead of it. */
  ahead(row: number): Int32Array {
    let counts = this.counts.get(row);
    if (counts) return counts;
    this.docnos ??= this.judged.map((document) => scratch.slice(0, this.readDocno(document)));
    const { docnos } = this;
    counts = new Int32Array(docnos.length + 1);
    for (const document of this.grouped.documentsOf(row)) {
      const length = this.readDocno(document);
      let [low, high] = [0, docnos.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (isGreater(scratch, length, docnos[middle])) high = middle;
        else low = middle + 1;
      }
      counts[low]++;
    }
    for (let i = 1; i < docnos.length; i++) counts[i] += counts[i - 1];
    if (this.counts.size * counts.length > MOST_COUNTS) this.counts.clear();
    this.counts.set(row, counts);
    return counts;
  }

  private readDocno(document: number): number {
    const { documents, base } = segmentOf(this.index.segments, document);
    return documents.copyDocno(document - base, scratch, 0);
  }
}

function isGreater(docno: Uint8Array, length: number, other: Uint8Array): boolean {
  for (let i = 0; i < length && i < other.length; i++) if (docno[i] !== other[i]) return docno[i] > other[i];
  return length > other.length;
}
