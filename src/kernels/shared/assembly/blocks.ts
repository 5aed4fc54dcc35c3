// Decodes the blocks of a posting list. A list is floor(df / 128) full blocks and then a tail of df mod 128 postings.
//
//   block: varint last document - previous block's last | varint bytes of impacts | varint bytes of the packed parts
//          | impacts | packed (gap - 1) | packed (tf - 1) | for each field, packed tf
//   tail:  for each posting, varint (gap - 1) * 2 + (tf = 1) | varint tf, unless 1 | for each field, varint tf
//
// Documents count from 0 within the segment, and the first gap is from -1. The impacts, stored as varints, are the
// block's (tf, length) pairs that no other pair beats with both a higher tf and a shorter length. They bound its
// scores.
import { BLOCK, unpack } from './packing';
import { readVarint, seek } from './varint';

/** Decodes a full block's documents, and returns the address of its packed frequencies. */
export function unpackDocuments(source: usize, previous: i32, documents: usize): usize {
  const end = unpack(source, documents);
  const zero = i32x4.splat(0);
  let carry = i32x4.splat(previous);
  for (let at = documents; at < documents + BLOCK * 4; at += 16) {
    let sums = i32x4.add(v128.load(at), i32x4.splat(1));
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 0, 4, 5, 6));
    sums = i32x4.add(i32x4.add(sums, i32x4.shuffle(zero, sums, 0, 1, 4, 5)), carry);
    v128.store(at, sums);
    carry = i32x4.shuffle(sums, sums, 3, 3, 3, 3);
  }
  return end;
}

/** Decodes a full block's term frequencies, and returns the address of its fields. */
export function unpackFrequencies(source: usize, frequencies: usize): usize {
  const end = unpack(source, frequencies);
  for (let at = frequencies; at < frequencies + BLOCK * 4; at += 16) {
    v128.store(at, i32x4.add(v128.load(at), i32x4.splat(1)));
  }
  return end;
}

/** Decodes a tail into columns that are `stride` bytes apart: documents, frequencies, then each field's frequencies. */
export function decodeTail(source: usize, count: u32, previous: i32, fields: u32, columns: usize, stride: usize): void {
  seek(source);
  let document = previous;
  for (let at = columns; at < columns + (count << 2); at += 4) {
    const code = readVarint();
    document += (code >> 1) + 1;
    store<u32>(at, document);
    store<u32>(at + stride, code & 1 ? 1 : readVarint());
    for (let field: u32 = 0; field < fields; field++) store<u32>(at + (2 + field) * stride, readVarint());
  }
}
