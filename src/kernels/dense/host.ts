// The host of the dense kernel, which bounds the inner products of queries with blocks of documents.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

/** A block's codes stay in the processor's cache while every query of a batch is run against them. */
const BLOCK_BYTES = 96 << 10;
const RECORD_HEAD = 16;

/** A query in the kernel's memory. */
export interface CodedQuery {
  address: number;
  scale: number;
  length: number;
}

export class DenseKernel {
  /** The most documents in a block. */
  readonly blockSize: number;
  readonly blockBytes: number;
  private readonly kernel = new Kernel<KernelInterface>('dense', {});
  private readonly width: number;
  /** The largest code of a query for which no sum overflows 32 bits. */
  private readonly largestCode: number;
  private readonly vectors: number;
  private readonly row: number;
  private readonly hits: number;

  constructor(private readonly dimensions: number) {
    this.width = 32 * Math.ceil(dimensions / 32);
    this.largestCode = Math.min(0x7fff, Math.floor(0x7fffffff / 127 / dimensions));
    this.blockSize = Math.ceil(BLOCK_BYTES / this.width);
    this.blockBytes = this.blockSize * (RECORD_HEAD + this.width);
    this.vectors = this.allocate(4 * dimensions * this.blockSize);
    this.row = this.kernel.exports.allocateZeros(4 * this.width);
    this.hits = this.allocate(24 * this.blockSize);
  }

  allocate(bytes: number): number {
    return this.kernel.exports.allocate(bytes);
  }

  /** Has `read` put `count` vectors into memory, and writes their codes to the block at this address. */
  quantise(block: number, count: number, read: (memory: Uint8Array, at: number) => void): void {
    const { dimensions, kernel } = this;
    read(kernel.bytes, this.vectors);
    const queryError = Math.sqrt(dimensions) / (2 * this.largestCode);
    kernel.exports.quantise(this.vectors, count, dimensions, this.width, queryError, this.row, block);
  }

  /** Calls `use` with the queries' codes, which are freed afterwards. */
  withQueries(queries: readonly Float32Array[], use: (coded: CodedQuery[]) => void): void {
    const mark = this.kernel.exports.heapTop();
    try {
      use(queries.map((query) => this.code(query)));
    } finally {
      this.kernel.exports.release(mark);
    }
  }

  /** For each document of a block that may reach the threshold: its place, and a lower and an upper bound on its score. */
  filter(block: number, count: number, { address, scale, length }: CodedQuery, threshold: number) {
    const found = this.kernel.exports.filter(block, count, this.width, address, scale, length, threshold, this.hits);
    return found === 0 ? undefined : this.kernel.float64s(this.hits, 3 * found);
  }

  private code(query: Float32Array): CodedQuery {
    const scale = query.reduce((most, value) => Math.max(most, Math.abs(value)), 0) / this.largestCode || 1;
    const codes = new Int16Array(this.width);
    for (const [i, value] of query.entries()) codes[i] = Math.round(value / scale);
    const length = Math.sqrt(query.reduce((sum, value) => sum + value * value, 0));
    return { address: this.kernel.put(codes), scale, length };
  }
}
