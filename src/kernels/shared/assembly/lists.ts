// Decodes whole posting lists, for merging and for callers in JavaScript.
import { decodeTail, unpackDocuments, unpackFrequencies } from './blocks';
import { BLOCK, unpack } from './packing';
import { cursor, readVarint, seek } from './varint';

/** Decodes the block or tail at `source` into columns `stride` bytes apart, and returns the address after it. */
export function decodeBlock(
  source: usize,
  count: u32,
  previous: i32,
  fields: u32,
  columns: usize,
  stride: usize,
): usize {
  if (count < BLOCK) {
    decodeTail(source, count, previous, fields, columns, stride);
    return cursor;
  }
  seek(source);
  readVarint();
  const impactBytes = readVarint();
  readVarint();
  let at = unpackFrequencies(unpackDocuments(cursor + impactBytes, previous, columns), columns + stride);
  for (let field: u32 = 0; field < fields; field++) at = unpack(at, columns + (2 + field) * stride);
  return at;
}

/** Decodes a list into columns, with `base` added to each document. */
export function decodeList(source: usize, count: u32, base: i32, fields: u32, columns: usize, stride: usize): void {
  let at = source;
  for (let done: u32 = 0; done < count; done += BLOCK) {
    const target = columns + (done << 2);
    at = decodeBlock(at, min(BLOCK, count - done), done > 0 ? load<i32>(target - 4) : base - 1, fields, target, stride);
  }
}

/** A term's positions are varints in posting order: each posting's first position, then the gaps to its others. */
export function decodePositions(source: usize, frequencies: usize, count: u32, positions: usize): void {
  seek(source);
  let at = positions;
  for (let i: u32 = 0; i < count; i++) {
    let position: u32 = 0;
    for (const end = at + (load<u32>(frequencies + (i << 2)) << 2); at < end; at += 4) {
      position += readVarint();
      store<u32>(at, position);
    }
  }
}
