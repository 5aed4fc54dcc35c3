// Reads one term's compressed postings in a segment, a window of documents at a time.
import { copyShort } from '../../shared/assembly/bytes';
import { allocate } from '../../shared/assembly/heap';
import { decodeBlock } from '../../shared/assembly/lists';
import { BLOCK } from '../../shared/assembly/packing';
import { cursor, readVarint, seek } from '../../shared/assembly/varint';
import { termColumns, WINDOW } from './chunk';

@unmanaged
export class List {
  /** The next block, the number of postings from there on, and the last document before it. */
  source: usize;
  left: u32;
  previous: i32;
  /** The decoded postings, in columns `stride` bytes apart: documents, frequencies, then each field's frequencies. */
  buffer: usize;
  stride: usize;
  fields: u32;
  /** The window's postings lie from `start` up to `stop`, and those of later windows from there up to `end`. */
  start: usize;
  stop: usize;
  end: usize;
  /** What bounds.ts knows of the term, if its bounds are kept by row. */
  rowBounds: usize;
}

/** `fields` is the number that the index has. */
export function createList(postings: u32, fields: u32): List {
  const list = changetype<List>(allocate(offsetof<List>()));
  list.stride = (min(postings, WINDOW + 2 * BLOCK) + 8) << 2;
  list.buffer = allocate(<f64>list.stride * (2 + fields));
  list.fields = fields;
  list.rowBounds = 0;
  return list;
}

export function openList(list: List, source: usize, postings: u32): void {
  list.source = source;
  list.left = postings;
  list.previous = -1;
  list.start = list.buffer;
  list.stop = list.buffer;
  list.end = list.buffer;
}

/** Moves to the window that ends before the document `limit`. */
export function advance(list: List, limit: u32): void {
  list.start = list.stop;
  if (list.left > 0 && list.previous + 1 < <i32>limit) {
    const kept = list.end - list.start;
    for (let column: u32 = 0; column <= termColumns && list.start !== list.buffer; column++)
      copyShort(list.buffer + column * list.stride, list.start + column * list.stride, kept);
    list.start = list.buffer;
    list.end = list.buffer + kept;
    while (list.left > 0 && list.previous + 1 < <i32>limit) decodeNext(list);
  }
  list.stop = firstFrom(list.start, list.end, limit);
}

/**
 * Looks up documents in a list that has just been opened, and skips the blocks that hold none of them. `documents` rise,
 * and count from `base`. The frequencies go to columns like a chunk's, which start at `target` and are `stride` apart.
 */
export function findPostings(list: List, documents: usize, count: u32, base: u32, target: usize, stride: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const document = load<u32>(documents + (i << 2)) - base;
    if (list.previous < <i32>document) {
      skipBlocksBefore(list, document);
      if (list.left === 0) return;
      list.end = list.buffer;
      decodeNext(list);
    }
    copyPosting(list, list.buffer, list.end, document, target + (i << 2), stride);
  }
}

/** Copies a document's frequencies to `target` and the columns after it, if it is among some decoded postings. */
export function copyPosting(list: List, start: usize, end: usize, document: u32, target: usize, stride: usize): void {
  const at = firstFrom(start, end, document);
  if (at === end || load<u32>(at) !== document) return;
  for (let column: u32 = 0; column < termColumns; column++)
    store<u32>(target + column * stride, load<u32>(at + (1 + column) * list.stride));
}

function skipBlocksBefore(list: List, document: u32): void {
  for (; list.left >= BLOCK; list.left -= BLOCK) {
    seek(list.source);
    const last = list.previous + <i32>readVarint();
    if (last >= <i32>document) return;
    const bytes = readVarint() + readVarint();
    list.source = cursor + bytes;
    list.previous = last;
  }
}

function decodeNext(list: List): void {
  const count = min(list.left, BLOCK);
  list.source = decodeBlock(list.source, count, list.previous, list.fields, list.end, list.stride);
  list.left -= count;
  list.end += count << 2;
  list.previous = load<i32>(list.end - 4);
}

/** The address of the first document from `document` on, or `end` if there is none. */
function firstFrom(start: usize, end: usize, document: u32): usize {
  if (start === end || load<u32>(start) >= document) return start;
  let at = start;
  for (let count = (end - start) >> 2; count > 1; count -= count >> 1) {
    const middle = at + ((count >> 1) << 2);
    at = select<usize>(middle, at, load<u32>(middle) < document);
  }
  return at + 4;
}
