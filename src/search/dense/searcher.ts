// This folder ranks documents by the inner product of their embeddings with a query's vector. This file is the search.
// One pass over 8-bit codes bounds every document's score for a batch of queries. The few documents that may be among the
// best are then scored from their full vectors, so the result is exact.
import type { EmbeddingsReader } from '../../index/read/embeddings.ts';
import type { Index } from '../../index/read/reader.ts';
import { DenseKernel } from '../../kernels/dense/host.ts';
import { Searcher } from '../matching/searcher.ts';
import type { IndexRanking } from '../ranking.ts';
import { Shortlist } from './shortlist.ts';

/** The most memory for codes that are kept between passes. Those of further documents are made again in each pass. */
const KEPT_BYTES = 400 << 20;

const searchers = new WeakMap<Index, DenseSearcher>();

export class DenseSearcher {
  private readonly kernel: DenseKernel;
  private readonly spareBlock: number;
  /** Room for the codes of the first blocks, of which `filled` have been made. A single pass needs none. */
  private kept: { address: number; blocks: number; filled: number } | undefined;

  static of(index: Index, embeddings: EmbeddingsReader): DenseSearcher {
    const searcher = searchers.get(index) ?? new DenseSearcher(index, embeddings);
    searchers.set(index, searcher);
    return searcher;
  }

  private constructor(
    private readonly index: Index,
    private readonly embeddings: EmbeddingsReader,
  ) {
    this.kernel = new DenseKernel(embeddings.dimensions);
    this.spareBlock = this.kernel.allocate(this.kernel.blockBytes);
  }

  /** The best `depth` documents for each query. */
  search(queries: readonly Float32Array[], depth: number): IndexRanking[] {
    const { index, kernel, embeddings } = this;
    const { documents } = index.statistics;
    const shortlists = queries.map(
      (query) =>
        new Shortlist(Math.min(depth, documents), (candidates) => {
          const scores = Float64Array.from(candidates, (document) => embeddings.score(query, document));
          return Searcher.of(index).rank({ documents: candidates, scores }, Math.min(depth, documents));
        }),
    );
    kernel.withQueries(queries, (coded) => {
      for (let first = 0; first < documents; first += kernel.blockSize) {
        const count = Math.min(kernel.blockSize, documents - first);
        const block = this.codesOf(first, count);
        for (let i = 0; i < coded.length; i++) {
          const hits = kernel.filter(block, count, coded[i], shortlists[i].threshold);
          if (hits) shortlists[i].add(first, hits);
        }
      }
    });
    if (!this.kept) {
      const blocks = Math.min(Math.ceil(documents / kernel.blockSize), Math.floor(KEPT_BYTES / kernel.blockBytes));
      this.kept = { address: kernel.allocate(blocks * kernel.blockBytes), blocks, filled: 0 };
    }
    return shortlists.map((shortlist) => shortlist.finish());
  }

  private codesOf(first: number, count: number): number {
    const { kernel, kept } = this;
    const number = first / kernel.blockSize;
    const isKept = kept && number < kept.blocks;
    const block = isKept ? kept.address + number * kernel.blockBytes : this.spareBlock;
    if (isKept && number < kept.filled) return block;
    kernel.quantise(block, count, (memory, at) => this.embeddings.readRows(first, count, memory, at));
    if (isKept) kept.filled++;
    return block;
  }
}
