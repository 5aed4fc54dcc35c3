// Decodes a term's whole posting list, and its positions, into typed arrays.
import { PostingsKernel } from '../../kernels/postings/host.ts';
import { POSITIONS, POSTINGS } from '../format/sections.ts';
import type { Segment } from './segment.ts';
import type { ListEntry } from './shard.ts';

/** One term's postings in one segment, or in one of its tiers. */
export interface SegmentList extends ListEntry {
  segment: Segment;
}

/** A whole posting list, decoded, in ascending order of documents. */
export interface Postings {
  documents: Uint32Array;
  frequencies: Uint32Array;
  /** For each field, the term's frequency there in each document. */
  fieldFrequencies: Uint32Array[];
}

let shared: PostingsKernel | undefined;

/** Decodes a term's lists, given in segment order, into one. */
export function readPostings(lists: readonly SegmentList[], fields: number): Postings {
  const postings = concatenatePostings(lists, fields);
  if (!areInterleaved(lists)) return postings;
  const order = documentOrder(lists, postings.documents);
  const ordered = (column: Uint32Array) => order.map((posting) => column[posting]);
  return {
    documents: ordered(postings.documents),
    frequencies: ordered(postings.frequencies),
    fieldFrequencies: postings.fieldFrequencies.map(ordered),
  };
}

/** The positions of each posting in turn, ascending within a posting. `frequencies` says how many each has. */
export function readPositions(lists: readonly SegmentList[], frequencies: Uint32Array): Uint32Array {
  if (!areInterleaved(lists)) return concatenatePositions(lists, frequencies);
  const stored = concatenatePostings(lists, lists[0].segment.layout.fields.length);
  const source = concatenatePositions(lists, stored.frequencies);
  const starts = new Uint32Array(frequencies.length + 1);
  for (let i = 0; i < frequencies.length; i++) starts[i + 1] = starts[i] + stored.frequencies[i];
  const positions = new Uint32Array(source.length);
  let done = 0;
  for (const posting of documentOrder(lists, stored.documents))
    for (let at = starts[posting]; at < starts[posting + 1]; at++) positions[done++] = source[at];
  return positions;
}

/** Whether the lists' ranges of documents overlap, as those of the tiers of one segment do. */
function areInterleaved(lists: readonly SegmentList[]): boolean {
  return lists.some((list, i) => list.segment === lists[i + 1]?.segment);
}

/** The permutation that sorts postings by document, after they were read list by list. */
function documentOrder(lists: readonly SegmentList[], documents: Uint32Array): Uint32Array {
  const order = new Uint32Array(documents.length);
  let start = 0;
  for (const list of lists) {
    // Merges this list into the earlier ones, from the back.
    let earlier = start - 1;
    for (let own = start + list.documents - 1, to = own; own >= start; to--)
      order[to] = earlier >= 0 && documents[order[earlier]] > documents[own] ? order[earlier--] : own--;
    start += list.documents;
  }
  return order;
}

function concatenatePostings(lists: readonly SegmentList[], fields: number): Postings {
  const total = lists.reduce((sum, list) => sum + list.documents, 0);
  const all = new Uint32Array((2 + fields) * total);
  let done = 0;
  for (const list of lists) {
    const count = list.documents;
    withSection(list, POSTINGS, 4 * (2 + fields) * count, (kernel, source, target) => {
      kernel.exports.decodeList(source, count, list.segment.base, fields, target, 4 * count);
      for (let i = 0; i < 2 + fields; i++) all.set(kernel.uint32s(target + 4 * i * count, count), i * total + done);
    });
    done += count;
  }
  const column = (i: number) => all.subarray(i * total, (i + 1) * total);
  return {
    documents: column(0),
    frequencies: column(1),
    fieldFrequencies: Array.from({ length: fields }, (_, field) => column(2 + field)),
  };
}

function concatenatePositions(lists: readonly SegmentList[], frequencies: Uint32Array): Uint32Array {
  const positions = new Uint32Array(lists.reduce((sum, list) => sum + list.frequency, 0));
  let [posting, done] = [0, 0];
  for (const list of lists) {
    withSection(list, POSITIONS, 4 * list.frequency, (kernel, source, target) => {
      const counts = kernel.put(frequencies.subarray(posting, posting + list.documents));
      kernel.exports.decodePositions(source, counts, list.documents, target);
      positions.set(kernel.uint32s(target, list.frequency), done);
    });
    posting += list.documents;
    done += list.frequency;
  }
  return positions;
}

/** Loads a list's postings or positions into the kernel, with room for what they decode to. */
function withSection(
  list: ListEntry,
  section: typeof POSTINGS | typeof POSITIONS,
  decodedBytes: number,
  decode: (kernel: PostingsKernel, source: number, target: number) => void,
): void {
  shared ??= new PostingsKernel();
  const kernel = shared;
  const [start, bytes] =
    section === POSTINGS ? [list.postingsStart, list.postingsBytes] : [list.positionsStart, list.positionsBytes];
  const source = kernel.exports.allocate(bytes);
  try {
    list.file.readInto(section, start, bytes, kernel.bytes, source);
    decode(kernel, source, kernel.exports.allocate(decodedBytes));
  } finally {
    kernel.exports.release(source);
  }
}
