// Intersects a stored posting list with ascending candidates. A block whose range holds no candidate is not decoded,
// and a block's frequencies are decoded only if one of its documents is a candidate.
import { decodeTail, unpackDocuments, unpackFrequencies } from '../../shared/assembly/blocks';
import { allocate, release } from '../../shared/assembly/heap';
import { BLOCK, unpack } from '../../shared/assembly/packing';
import { cursor, readVarint, seek } from '../../shared/assembly/varint';

/** Greater than any document. Copies of it follow every array of documents, so that no search needs a bounds check. */
const END: u32 = 0x7fffffff;
const END_BYTES: usize = 64;
/** Bytes from one column of a decoded block to the next: documents, frequencies, then each field's frequencies. */
const COLUMN: usize = BLOCK * 4 + END_BYTES;

let candidates: usize = 0;
let candidatesEnd: usize = 0;

/** Returns the address at which the caller must write the candidates, in ascending order. */
export function openCandidates(count: u32): usize {
  candidates = allocate((count << 2) + END_BYTES);
  candidatesEnd = candidates + (count << 2);
  markEnd(candidatesEnd);
  return candidates;
}

/**
 * Writes the matches into columns `stride` bytes apart: the place among the candidates, the frequency, then each field's
 * frequency. `base` is the first document of the list's segment. Returns the number of matches.
 */
export function intersect(list: usize, size: u32, base: i32, fields: u32, target: usize, stride: usize): u32 {
  const block = allocate((3 + fields) * COLUMN);
  const hits = block + (2 + fields) * COLUMN;
  let source = list;
  let previous = base - 1;
  let candidate = firstFrom(candidates, base);
  let found: usize = 0;
  for (let left = <i32>size; left > 0 && candidate < candidatesEnd; left -= BLOCK) {
    const count = min(<u32>left, BLOCK);
    let packed: usize = 0;
    if (count === BLOCK) {
      seek(source);
      const before = previous;
      previous += readVarint();
      const impactBytes = readVarint();
      const packedBytes = readVarint();
      source = cursor + impactBytes + packedBytes;
      if (load<i32>(candidate) > previous) continue;
      packed = unpackDocuments(cursor + impactBytes, before, block);
    } else {
      decodeTail(source, count, previous, fields, block, COLUMN);
      previous = load<i32>(block + (count << 2) - 4);
    }
    markEnd(block + (count << 2));
    const after = firstFrom(candidate, previous + 1);
    const bytes = matchBlock(block, block + (count << 2), candidate, after, hits, target + found);
    candidate = after;
    if (bytes === 0) continue;
    if (packed !== 0) {
      packed = unpackFrequencies(packed, block + COLUMN);
      for (let field: u32 = 0; field < fields; field++) packed = unpack(packed, block + (2 + field) * COLUMN);
    }
    for (let column: u32 = 1; column < 2 + fields; column++) {
      const to = target + column * stride + found;
      for (let i: usize = 0; i < bytes; i += 4) store<u32>(to + i, load<u32>(load<u32>(hits + i) + column * COLUMN));
    }
    found += bytes;
  }
  release(block);
  return found >> 2;
}

/**
 * Looks for each document of the shorter range in the longer one. For each match it writes the posting's address to
 * `hits` and the candidate's place to `places`, and it returns the bytes written to each. Every step writes, and only a
 * match advances, because the processor cannot predict which documents match.
 */
function matchBlock(block: usize, blockEnd: usize, first: usize, after: usize, hits: usize, places: usize): usize {
  const isBlockShorter = blockEnd - block < after - first;
  const end = isBlockShorter ? blockEnd : after;
  let longer = isBlockShorter ? first : block;
  let bytes: usize = 0;
  for (let shorter = isBlockShorter ? block : first; shorter < end; shorter += 4) {
    const document = load<u32>(shorter);
    longer = inline.always(firstFrom(longer, document));
    store<u32>(hits + bytes, select<usize>(shorter, longer, isBlockShorter));
    store<u32>(places + bytes, (select<usize>(longer, shorter, isBlockShorter) - candidates) >> 2);
    bytes += (<usize>(load<u32>(longer) === document)) << 2;
  }
  return bytes;
}

/** The address of the first document at or after `start` that is not below `document`. It compares 16 at a time. */
function firstFrom(start: usize, document: u32): usize {
  const wanted = i32x4.splat(document);
  let at = start;
  while (load<u32>(at, 60) < document) at += 64;
  const low = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at), wanted), i32x4.lt_s(v128.load(at, 16), wanted));
  const high = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at, 32), wanted), i32x4.lt_s(v128.load(at, 48), wanted));
  return at + (popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) << 2);
}

function markEnd(at: usize): void {
  for (let i: usize = 0; i < END_BYTES; i += 16) v128.store(at + i, i32x4.splat(END));
}
