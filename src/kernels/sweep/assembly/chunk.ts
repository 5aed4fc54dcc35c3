// A chunk holds the documents that have passed the bounds and are waiting to be scored. It is a matrix of u32 columns:
//
//   document | its lengths | for each term: its frequency, and under a field model its frequency in each field
//
// A "part" is the whole document under a plain model, and a field under a field model. Each part has a column of lengths.
import { allocateZeros } from '../../shared/assembly/heap';

/** How many consecutive documents are bounded at a time. */
export const WINDOW: u32 = 2048;
/** A chunk is handed over once it has this many documents. The window that fills it may add a whole window more. */
export const FULL: u32 = 768;
/** The bytes from one column to the next. Vector loops read past the last document, so there is padding. */
export const STRIDE: u32 = (FULL + WINDOW + 80) << 2;

export let chunk: usize = 0;
export let size: u32 = 0;
export let parts: u32 = 0;
/** The columns of each term, and the first of them that belongs to a part. */
export let termColumns: u32 = 0;
export let firstPart: u32 = 0;
let terms: u32 = 0;

/** `fields` is 0 under a plain model. Returns the address of the first column. */
export function openChunk(termCount: u32, fields: u32): usize {
  terms = termCount;
  parts = max(fields, 1);
  termColumns = 1 + fields;
  firstPart = termColumns - parts;
  size = 0;
  chunk = allocateZeros(<f64>STRIDE * (1 + parts + terms * termColumns));
  return chunk;
}

export function clearChunk(): void {
  for (let column = 1 + parts; column < 1 + parts + terms * termColumns; column++)
    memory.fill(chunk + column * STRIDE, 0, size << 2);
  size = 0;
}

/** The address of a term's first column. */
export function columnOf(term: u32): usize {
  return chunk + (1 + parts + term * termColumns) * STRIDE;
}

export function append(document: u32): void {
  store<u32>(chunk + (size++ << 2), document);
}
