// Connects the WebAssembly search kernel to one index. The kernel holds its document lengths and a cache of its docnos.
import { lastWhere } from '../../base/binary-search.ts';
import { PAGE_DOCNOS } from '../../index/format/docno-page.ts';
import { DOCNOS } from '../../index/format/sections.ts';
import type { Index } from '../../index/read/reader.ts';
import { SearchHost } from '../../kernels/search/host.ts';
import type { IndexRanking } from '../ranking.ts';
import { LengthColumns } from './length-columns.ts';

const DOCNO_CACHE_BYTES = 96 << 20;

export class SearchKernel extends SearchHost {
  /** The number of documents in the segments, which for a partition is less than the collection's. */
  readonly documents: number;
  readonly lengths: LengthColumns;
  private readonly firstPages = [0];

  constructor(private readonly index: Index) {
    super();
    const { segments, statistics } = index;
    const table = new Uint32Array(2 * segments.length + 2);
    let docnoBytes = 0;
    for (const [i, { documents }] of segments.entries()) {
      this.firstPages.push(this.firstPages[i] + Math.ceil(documents.count / PAGE_DOCNOS));
      table.set([segments[i + 1]?.base ?? statistics.documents, this.firstPages[i + 1]], 2 * i + 2);
      docnoBytes += documents.file.record.sections[DOCNOS];
    }
    this.exports.openDocnos(this.put(table), this.firstPages[segments.length], Math.min(docnoBytes, DOCNO_CACHE_BYTES));
    this.documents = segments.reduce((sum, { documents }) => sum + documents.count, 0);
    this.lengths = new LengthColumns(this, segments, this.documents, statistics.fields.length);
  }

  /** Makes a segment the one that cursors read. */
  enterSegment(number: number): void {
    const segment = this.index.segments[number];
    const { address, bytesEach } = this.lengths.load(segment, 0);
    this.exports.openSegment(address, bytesEach, segment.layout.fields.length);
  }

  /** Returns the best `depth` of the documents that `offer` passes to the kernel, and frees what `offer` allocated. */
  top(depth: number, offer: () => void): IndexRanking {
    const { exports } = this;
    const mark = exports.heapTop();
    try {
      exports.openTop(Math.max(1, Math.min(depth, this.index.statistics.documents)));
      offer();
      const count = exports.closeTop();
      return {
        documents: this.uint32s(exports.topDocuments(), count).slice(),
        scores: this.float64s(exports.topScores(), count).slice(),
      };
    } finally {
      exports.release(mark);
    }
  }

  protected loadDocnos(page: number): void {
    const segment = lastWhere(this.firstPages.length, (i) => this.firstPages[i] <= page);
    const { file, pageStarts } = this.index.segments[segment].documents;
    const own = page - this.firstPages[segment];
    const bytes = pageStarts[own + 1] - pageStarts[own];
    file.readInto(DOCNOS, pageStarts[own], bytes, this.bytes, this.exports.cachePage(page, bytes));
  }
}
