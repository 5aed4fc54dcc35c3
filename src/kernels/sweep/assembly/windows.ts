// Goes through a segment a window of documents at a time. It adds up the terms' bounds, selects the documents whose sum
// reaches the cut-off in any lane, and copies their lengths and frequencies to the chunk.
import { allocateZeros } from '../../shared/assembly/heap';
import { addClassBounds, addRowBounds, BOUND_BYTES } from './bounds';
import { append, chunk, columnOf, FULL, parts, STRIDE, size, termColumns, WINDOW } from './chunk';
import { Lengths } from './lengths';
import { advance, copyPosting, List } from './lists';

/** The values of `places` for a document that is not selected, for one that must not be, and for the chunk's first. */
const UNSELECTED: u32 = 0;
const EXCLUDED: u32 = 1;
const FIRST_PLACE: u32 = 2;

/** Looking up one document in a window's postings takes about as long as going through this many of them. */
const POSTINGS_PER_SEARCH: u32 = 24;

let lists: usize = 0;
let listCount: u32 = 0;
/** A vector of weights for each term, and one of cut-offs for each class of length. The host may change both. */
let weights: usize = 0;
let cutoffs: usize = 0;
/** The documents that the host scores itself, rising and followed by a sentinel. They never enter a chunk. */
let excluded: usize = 0;
/** For each document of the window, the sum of its bounds, and a u16 that gives its place in the chunk. */
let sums: usize = 0;
let places: usize = 0;

let lengths: usize = 0;
let base: u32 = 0;
let documentCount: u32 = 0;
/** The window's first document, counted within the segment. */
let first: u32 = 0;

export function openWindows(listTable: usize, count: u32, termWeights: usize, classCutoffs: usize, known: usize): void {
  lists = listTable;
  listCount = count;
  weights = termWeights;
  cutoffs = classCutoffs;
  excluded = known;
  sums = allocateZeros(WINDOW * BOUND_BYTES);
  places = allocateZeros(WINDOW * 2);
}

/** `partLengths` is the address of each part's `Lengths`. The lists must have been opened in this segment. */
export function enterSegment(segmentBase: u32, count: u32, partLengths: usize): void {
  base = segmentBase;
  documentCount = count;
  lengths = partLengths;
  first = 0;
}

/** Returns the size of the chunk. It is negative if the chunk is full, and otherwise the segment has ended. */
export function fillChunk(): i32 {
  while (first < documentCount && size < FULL) {
    const limit = min(first + WINDOW, documentCount);
    const postings = addBounds(limit);
    for (; load<u32>(excluded) < base + limit; excluded += 4)
      store<u16>(places + ((load<u32>(excluded) - base - first) << 1), EXCLUDED);
    const before = size;
    if (postings > WINDOW / 2) selectAll(limit);
    else for (let term: u32 = 0; term < listCount; term++) selectListed(listAt(term));
    if (size > before) gather(before);
    memory.fill(places, 0, WINDOW * 2);
    first = limit;
  }
  return size < FULL ? size : -size;
}

function listAt(term: u32): List {
  return load<List>(lists + (term << 2));
}

/** Returns the number of postings in the window. */
function addBounds(limit: u32): u32 {
  const origin = sums - first * BOUND_BYTES;
  let postings: u32 = 0;
  for (let term: u32 = 0; term < listCount; term++) {
    const list = listAt(term);
    advance(list, limit);
    if (list.start === list.stop) continue;
    postings += (list.stop - list.start) >> 2;
    const own = weights + term * BOUND_BYTES;
    if (list.rowBounds) addRowBounds(list, term, lengths, own, origin);
    else for (let part: u32 = 0; part < parts; part++) addClassBounds(list, part, lengthsOf(part), own, origin);
  }
  return postings;
}

function lengthsOf(part: u32): Lengths {
  return load<Lengths>(lengths + (part << 2));
}

/** Tests every document of the window, which is quickest if many have postings. */
export function selectAll(limit: u32): void {
  const classes = lengthsOf(0).classes;
  const table = cutoffs;
  for (let document = first, at = sums; document < limit; document++, at += BOUND_BYTES)
    if (Sums.take(at, table + <u32>load<u8>(classes + document) * BOUND_BYTES)) selectDocument(document);
}

/** Tests the documents of one list. */
export function selectListed(list: List): void {
  const classes = lengthsOf(0).classes;
  const table = cutoffs;
  const origin = sums - first * BOUND_BYTES;
  for (let at = list.start, stop = list.stop; at < stop; at += 4) {
    const document = load<u32>(at);
    const cutoff = table + <u32>load<u8>(classes + document) * BOUND_BYTES;
    if (Sums.take(origin + document * BOUND_BYTES, cutoff)) selectDocument(document);
  }
}

@unmanaged
class Sums {
  /** Clears a document's sums, and returns whether any of them reached its cut-off. */
  @inline
  static take(at: usize, cutoff: usize): bool {
    const low = f32x4.ge(v128.load(at), v128.load(cutoff));
    const high = f32x4.ge(v128.load(at, 16), v128.load(cutoff, 16));
    v128.store(at, f32x4.splat(0));
    v128.store(at, f32x4.splat(0), 16);
    return v128.any_true(v128.or(low, high));
  }
}

function selectDocument(document: u32): void {
  const place = places + ((document - first) << 1);
  if (load<u16>(place) !== UNSELECTED) return;
  store<u16>(place, FIRST_PLACE + size);
  append(base + document);
}

/** Fills in the chunk's columns for the documents from `from` on. */
function gather(from: u32): void {
  findLengths(chunk + (from << 2), size - from, STRIDE);
  for (let term: u32 = 0; term < listCount; term++) {
    const list = listAt(term);
    if ((list.stop - list.start) >> 2 > (size - from) * POSTINGS_PER_SEARCH)
      searchFrequencies(list, columnOf(term), from);
    else
      for (let column: u32 = 0; column < termColumns; column++)
        gatherFrequencies(list, column, columnOf(term) + column * STRIDE);
  }
}

function searchFrequencies(list: List, target: usize, from: u32): void {
  for (let at: usize = from << 2; at < size << 2; at += 4)
    copyPosting(list, list.start, list.stop, load<u32>(chunk + at) - base, target + at, STRIDE);
}

/** Writes the lengths of some of the segment's documents to the columns that follow theirs. */
export function findLengths(documents: usize, count: u32, stride: usize): void {
  for (let part: u32 = 0; part < parts; part++) {
    const own = lengthsOf(part);
    for (let at = documents; at < documents + (count << 2); at += 4)
      store<u32>(at + (1 + part) * stride, own.of(load<u32>(at) - base));
  }
}

/** To avoid a branch, the frequencies of the other documents are written too, into the padding before the column. */
export function gatherFrequencies(list: List, column: u32, target: usize): void {
  const gap = (1 + column) * list.stride;
  const origin = places - (first << 1);
  const start = target - (FIRST_PLACE << 2);
  for (let at = list.start, stop = list.stop; at < stop; at += 4)
    store<u32>(start + ((<u32>load<u16>(origin + (load<u32>(at) << 1))) << 2), load<u32>(at + gap));
}
