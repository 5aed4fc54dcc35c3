// Turns the postings of a range of documents into document vectors, by a counting sort. The host passes every list to
// `offerList` twice, in term order: first to size the vectors and then, after `endSizing`, to fill them.
//
//   vector: for each term, varint (term - previous term) * 2 + (tf > 1) | varint tf, unless 1
import { allocate, allocateZeros } from '../../shared/assembly/heap';
import { decodeBlock } from '../../shared/assembly/lists';
import { BLOCK } from '../../shared/assembly/packing';
import { cursor, readVarint, seek, writeVarint } from '../../shared/assembly/varint';

export { allocate, heapTop, release } from '../../shared/assembly/heap';

const STRIDE: usize = BLOCK * 4;

let first: i32 = 0;
let documents: u32 = 0;
let fields: u32 = 0;
let columns: usize = 0;
/**
 * A u32 for each document, and one for the end. It holds the document's number of slots while sizing, its next free
 * slot while filling, and its vector's offset after encoding.
 */
let offsets: usize = 0;
/**
 * The address of the slots, or 0 while sizing. A posting takes a u32 slot for its term, and another if its tf is over
 * 1.
 */
let slots: usize = 0;
let slotCount: u32 = 0;

/** Returns the address at which `encodeVectors` leaves the offsets. */
export function openVectors(from: i32, count: u32, fieldCount: u32): usize {
  first = from;
  documents = count;
  fields = fieldCount;
  columns = allocate(<f64>((2 + fields) * STRIDE));
  offsets = allocateZeros(4 * <f64>(count + 1));
  slots = 0;
  return offsets;
}

export function offerList(source: usize, count: u32, term: u32): void {
  let at = source;
  let previous: i32 = -1;
  for (let left = count; left >= BLOCK; left -= BLOCK) {
    seek(at);
    const last = previous + <i32>readVarint();
    const bytes = readVarint() + readVarint();
    const next = cursor + bytes;
    if (last >= first) offerBlock(at, BLOCK, previous, term);
    if (last >= first + <i32>documents) return;
    previous = last;
    at = next;
  }
  if (count % BLOCK) offerBlock(at, count % BLOCK, previous, term);
}

function offerBlock(source: usize, count: u32, previous: i32, term: u32): void {
  decodeBlock(source, count, previous, fields, columns, STRIDE);
  for (let at = columns; at < columns + (count << 2); at += 4) {
    const document = <u32>(load<i32>(at) - first);
    if (document >= documents) continue;
    const entry = offsets + (document << 2);
    const slot = load<u32>(entry);
    const tf = load<u32>(at + STRIDE);
    store<u32>(entry, slot + 1 + <u32>(tf > 1));
    if (!slots) continue;
    store<u32>(slots + (slot << 2), (term << 1) | <u32>(tf > 1));
    if (tf > 1) store<u32>(slots + (slot << 2), tf, 4);
  }
}

export function endSizing(): void {
  slotCount = 0;
  for (let entry = offsets; entry < offsets + (documents << 2); entry += 4) {
    const count = load<u32>(entry);
    store<u32>(entry, slotCount);
    slotCount += count;
  }
  slots = allocate(4 * <f64>slotCount);
}

/** Returns the address of the vectors. */
export function encodeVectors(): usize {
  const vectors = allocate(5 * <f64>slotCount);
  let target = vectors;
  let at = slots;
  for (let entry = offsets; entry < offsets + (documents << 2); entry += 4) {
    const end = slots + (load<u32>(entry) << 2);
    store<u32>(entry, <u32>(target - vectors));
    for (let previous: u32 = 0; at < end; at += 4) {
      const code = load<u32>(at);
      target = writeVarint(target, code - previous);
      previous = code & ~1;
      if (!(code & 1)) continue;
      at += 4;
      target = writeVarint(target, load<u32>(at));
    }
  }
  store<u32>(offsets + (documents << 2), <u32>(target - vectors));
  return vectors;
}
