import { Kernel } from '../kernel.ts';

export const PAGE_BYTES = 4096;
/** What a page holds beside its checksum. */
export const PAGE_DATA = 4092;
/** The most pages that one call takes. */
export const BATCH_PAGES = 64;

interface PagesExports {
  seal(source: number, bytes: number, target: number, firstPage: number, digest: number): number;
  unseal(start: number, pages: number, firstPage: number): number;
}

/** Turns data into checksummed pages and back, a batch at a time, within two buffers of its own. */
export class PageCodec {
  readonly data: Buffer;
  readonly pages: Buffer;
  private readonly exports: PagesExports;

  constructor() {
    const kernel = new Kernel<PagesExports>('pages');
    const size = BATCH_PAGES * PAGE_BYTES;
    const start = kernel.exports.allocate(2 * size);
    this.exports = kernel.exports;
    this.data = kernel.bytes.subarray(start, start + BATCH_PAGES * PAGE_DATA);
    this.pages = kernel.bytes.subarray(start + size, start + 2 * size);
  }

  /** Seals the start of `data` into `pages`, and returns `digest` with the new checksums folded in. */
  seal(bytes: number, firstPage: number, digest: number): number {
    return this.exports.seal(this.data.byteOffset, bytes, this.pages.byteOffset, firstPage, digest) >>> 0;
  }

  /** Leaves the data of the first `count` of `pages` at its start. Returns how many were sound before any that is not. */
  unseal(count: number, firstPage: number): number {
    return this.exports.unseal(this.pages.byteOffset, count, firstPage);
  }
}
