// Orders a topic's judged documents, among themselves and against other documents. A judged document is known by its
// position in the topic's list, which is sorted by docno descending, so among equal scores the lower position is first.
import { MAX_DOCNO_BYTES } from '../../formats/documents/sink.ts';
import type { Index } from '../../index/read/reader.ts';
import { segmentOf } from '../../index/read/segment.ts';

/** Up to this many are sorted by insertion, which is fast because the previous setting left them nearly in order. */
const MOST_INSERTED = 200;
const MOST_REMEMBERED = 1 << 16;

const scratch = new Uint8Array(MAX_DOCNO_BYTES);

/** Sorts positions by score descending. `scores` has the score of each position. */
export function sortJudged(order: number[], scores: Float64Array): void {
  if (order.length > MOST_INSERTED) order.sort((a, b) => scores[b] - scores[a] || a - b);
  for (let i = 1; i < order.length; i++) {
    const judged = order[i];
    let at = i;
    for (; at > 0 && (scores[judged] - scores[order[at - 1]] || order[at - 1] - judged) > 0; at--)
      order[at] = order[at - 1];
    order[at] = judged;
  }
}

/** Reading docnos is slow, so it is done only for documents that tie with a judged one. */
export class DocnoOrder {
  private docnos: Uint8Array[] | undefined;
  private readonly remembered = new Map<number, number>();

  constructor(
    private readonly index: Index,
    private readonly judged: readonly number[],
  ) {}

  /** The position of the first judged document with a smaller docno than this document's. */
  firstAfter(document: number): number {
    let position = this.remembered.get(document);
    if (position === undefined) {
      if (this.remembered.size === MOST_REMEMBERED) this.remembered.clear();
      position = this.search(document);
      this.remembered.set(document, position);
    }
    return position;
  }

  /** Like `firstAfter`, for a document that will not be asked about again. */
  search(document: number): number {
    this.docnos ??= this.judged.map((each) => scratch.slice(0, this.readDocno(each)));
    const { docnos } = this;
    const length = this.readDocno(document);
    let low = 0;
    for (let high = docnos.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (isGreater(scratch, length, docnos[middle])) high = middle;
      else low = middle + 1;
    }
    return low;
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
