// The host of the pages kernel. Index files are stored as pages of 4 KB, each of which ends in a checksum.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

export const PAGE_BYTES = 4096;
/** The bytes of data in a page. The other four hold its checksum. */
export const PAGE_DATA = 4092;
/** The most pages that one call takes. */
export const BATCH_PAGES = 64;

/** Turns data into checksummed pages and back, a batch at a time, within two buffers of its own. */
export class PageCodec {
  readonly data: Buffer;
  readonly pages: Buffer;
  private readonly exports: KernelInterface['exports'];

  constructor() {
    const kernel = new Kernel<KernelInterface>('pages', {});
    const size = BATCH_PAGES * PAGE_BYTES;
    const start = kernel.exports.allocate(2 * size);
    this.exports = kernel.exports;
    this.data = kernel.bytes.subarray(start, start + BATCH_PAGES * PAGE_DATA);
    this.pages = kernel.bytes.subarray(start + size, start + 2 * size);
  }

  /** Writes the first `bytes` of `data` to `pages`, and returns `digest` updated with the new pages' checksums. */
  seal(bytes: number, firstPage: number, digest: number): number {
    return this.exports.seal(this.data.byteOffset, bytes, this.pages.byteOffset, firstPage, digest) >>> 0;
  }

  /**
   * Verifies the first `count` pages in `pages`, and moves their data together at the start of that buffer. Returns the
   * number of the first damaged page within the batch, or `count` if none is damaged.
   */
  unseal(count: number, firstPage: number): number {
    return this.exports.unseal(this.pages.byteOffset, count, firstPage);
  }
}
