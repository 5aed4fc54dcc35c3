// Checksummed pages. A page is 4,092 bytes of data and a checksum of that data and of the page's number.
export { allocate, heapTop, release } from '../../shared/assembly/heap';

const PAGE: usize = 4096;
const DATA: usize = 4092;

/** Copies data into whole pages at `target`, and returns `digest` updated with the pages' checksums. */
export function seal(source: usize, bytes: usize, target: usize, firstPage: u32, digest: u32): u32 {
  let folded = digest;
  for (let page: usize = 0; page * DATA < bytes; page++) {
    const at = target + page * PAGE;
    const used = min(DATA, bytes - page * DATA);
    memory.copy(at, source + page * DATA, used);
    memory.fill(at + used, 0, DATA - used);
    const sum = checksum(at, firstPage + <u32>page);
    store<u32>(at + DATA, sum);
    folded = scramble(folded) ^ sum;
  }
  return folded;
}

/** Verifies pages, and moves their data together in place. Returns the index of the first damaged page, or `pages`. */
export function unseal(start: usize, pages: u32, firstPage: u32): u32 {
  for (let page: u32 = 0; page < pages; page++) {
    const at = start + page * PAGE;
    const stored = load<u32>(at + DATA);
    if (stored !== checksum(at, firstPage + page)) return page;
    if (page > 0) memory.copy(start + page * DATA, at, DATA);
  }
  return pages;
}

/**
 * Each of sixteen lanes hashes every sixteenth word. Every step is a bijection of its lane, so a change within one word
 * always changes the result. The page number is hashed too, by writing it over the stored checksum.
 */
function checksum(page: usize, number: u32): u32 {
  store<u32>(page + DATA, number);
  let a = i32x4(1, 2, 3, 4);
  let b = i32x4(5, 6, 7, 8);
  let c = i32x4(9, 10, 11, 12);
  let d = i32x4(13, 14, 15, 16);
  for (let at = page; at < page + PAGE; at += 64) {
    a = absorb(a, v128.load(at));
    b = absorb(b, v128.load(at, 16));
    c = absorb(c, v128.load(at, 32));
    d = absorb(d, v128.load(at, 48));
  }
  const lanes = absorb(absorb(absorb(absorb(i32x4.splat(0), a), b), c), d);
  const low = scramble(scramble(i32x4.extract_lane(lanes, 0)) ^ i32x4.extract_lane(lanes, 1));
  return scramble(scramble(low ^ i32x4.extract_lane(lanes, 2)) ^ i32x4.extract_lane(lanes, 3));
}

function absorb(state: v128, words: v128): v128 {
  const product = i32x4.mul(v128.xor(state, words), i32x4.splat(<i32>0x9e3779b1));
  return v128.xor(product, i32x4.shr_u(product, 15));
}

function scramble(value: u32): u32 {
  const product = value * 0x85ebca77;
  return product ^ (product >> 13);
}
