// Looks up docnos by document number, in a bounded cache of pages. index/format/docno-page.ts describes their layout.
import { copyShort } from '../../shared/assembly/bytes';
import { allocate, allocateZeros } from '../../shared/assembly/heap';

/** Reads a page into the room that `cachePage` gives for it. Pages are numbered on across segments. */
declare function loadPage(page: u32): void;

export const MAX_DOCNO_BYTES: u32 = 1024;
const ENTRY_BYTES: u32 = 32;
const COPIED_PREFIX: u32 = ENTRY_BYTES - 8;
const PAGE_BITS: u32 = 10;
const PAGE_MASK: u32 = (1 << PAGE_BITS) - 1;

/** For each segment and then for the end: u32 first document | u32 first page. */
let segments: usize = 0;
/**
 * For each page: u32 address in the cache, or 0 | a copy of the page's header and the start of its prefix. With that
 * copy, a docno usually costs one cache miss and not two.
 */
let pages: usize = 0;
let pageCount: u32 = 0;
let cache: usize = 0;
let cacheEnd: usize = 0;
let cacheTop: usize = 0;
/** Exported by the kernel only so that the compiler keeps the reads of `touchDocnos`. */
export let touched: u32 = 0;

export function openDocnos(segmentTable: usize, totalPages: u32, cacheBytes: u32): void {
  segments = segmentTable;
  pageCount = totalPages;
  pages = allocateZeros(totalPages * ENTRY_BYTES);
  cache = cacheTop = allocate(cacheBytes);
  cacheEnd = cache + cacheBytes;
}

export function cachePage(page: u32, bytes: u32): usize {
  if (cacheTop + bytes > cacheEnd) {
    memory.fill(pages, 0, pageCount * ENTRY_BYTES);
    cacheTop = cache;
  }
  store<u32>(pages + page * ENTRY_BYTES, cacheTop);
  cacheTop += bytes;
  return cacheTop - bytes;
}

/**
 * Prefetches docnos by reading a byte of each that is cached. Nothing waits for these reads, so their cache misses
 * overlap.
 */
export function touchDocnos(documents: usize, count: u32): void {
  let bytes: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const place = placeOf(load<u32>(documents + (i << 2)));
    const page = pages + <usize>(place >> PAGE_BITS) * ENTRY_BYTES;
    bytes += load<u8>(load<u32>(page) + 4 + load<u16>(page, 4) + (<u32>place & PAGE_MASK) * load<u16>(page, 6));
  }
  touched = bytes;
}

/** A document's page times the page size, plus its place there. */
function placeOf(document: u32): u64 {
  let segment = segments;
  while (document >= load<u32>(segment, 8)) segment += 8;
  return ((<u64>load<u32>(segment, 4)) << PAGE_BITS) + (document - load<u32>(segment));
}

/** Copies a docno, and may write up to 16 bytes past its end. Returns the end of the docno. */
export function copyDocno(document: u32, target: usize): usize {
  const place = placeOf(document);
  const entry = pages + <usize>(place >> PAGE_BITS) * ENTRY_BYTES;
  if (!load<u32>(entry)) {
    loadPage(<u32>(place >> PAGE_BITS));
    memory.copy(entry + 4, load<u32>(entry), ENTRY_BYTES - 4);
  }
  const page = <usize>load<u32>(entry);
  const prefix = <u32>load<u16>(entry, 4);
  const width = <u32>load<u16>(entry, 6);
  const suffix = page + 4 + prefix + (<u32>place & PAGE_MASK) * width;
  const at = copyShort(target, prefix <= COPIED_PREFIX ? entry + 8 : page + 4, prefix);
  let i: u32 = 0;
  while (true) {
    const bytes = v128.load(suffix + i);
    v128.store(at + i, bytes);
    const used = min(width - i, <u32>ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0))) | 0x10000));
    if (used < 16) return at + i + used;
    i += 16;
  }
}
