// Decodes a term's positions, and finds its postings in the candidates and in the documents of another term.
import type { Index, TermEntry } from '../../index/read/reader.ts';
import { distinctPositions, PatternReader, startsOf } from '../matching/pattern-postings.ts';
import type { Pattern } from '../query/pattern.ts';

/** A term's whole list. Posting i has the positions from `starts[i]` up to `starts[i + 1]`. */
export interface Occurrences {
  documents: Uint32Array;
  starts: Uint32Array;
  positions: Uint32Array;
  /** For each candidate, its posting or -1. */
  postings: Int32Array;
  /** Caches the results of `sharedPostings`, by the other term. */
  shared: Map<Occurrences, Uint32Array>;
}

/** A bit for each document, all clear between calls. */
let marks = new Int32Array(0);

export function decodeOccurrences(index: Index, term: TermEntry, candidates: Uint32Array): Occurrences {
  const { documents, frequencies } = index.postings(term);
  const { positions, starts } = distinctPositions(index, term, frequencies);
  return locate(documents, starts, positions, candidates);
}

/** The same for a group of synonyms. */
export function patternOccurrences(index: Index, pattern: Pattern, candidates: Uint32Array): Occurrences {
  const { postings, positionsAt } = new PatternReader(index).read(pattern);
  const lists = Array.from(postings.documents, (_, i) => [...positionsAt(i)]);
  const starts = startsOf(Uint32Array.from(lists, ({ length }) => length));
  return locate(postings.documents, starts, Uint32Array.from(lists.flat()), candidates);
}

function locate(
  documents: Uint32Array,
  starts: Uint32Array,
  positions: Uint32Array,
  candidates: Uint32Array,
): Occurrences {
  const postings = new Int32Array(candidates.length);
  for (let i = 0; i < candidates.length; i++) postings[i] = find(documents, candidates[i]);
  return { documents, starts, positions, postings, shared: new Map() };
}

/** A branch-free binary search. Candidates come in score order, so branches would be mispredicted. */
function find(documents: Uint32Array, document: number): number {
  let at = 0;
  for (let size = documents.length; size > 1; size -= size >>> 1) {
    at += (size >>> 1) & ((documents[at + (size >>> 1)] - document - 1) >> 31);
  }
  return documents[at] === document ? at : -1;
}

/** Returns two numbers for each document that holds both terms: its posting in `first`, then in `second`. */
export function sharedPostings(first: Occurrences, second: Occurrences): Uint32Array {
  const [a, b] = [first.documents, second.documents];
  const shared = first.shared.get(second) ?? (a.length <= b.length ? intersect(a, b, 0) : intersect(b, a, 1));
  first.shared.set(second, shared);
  return shared;
}

/** Marks the short list in a bit set and scans the long one, which avoids the mispredicted branches of a merge. */
function intersect(short: Uint32Array, long: Uint32Array, placeOfShort: 0 | 1): Uint32Array {
  const words = (Math.max(short[short.length - 1], long[long.length - 1]) >>> 5) + 1;
  if (marks.length < words) marks = new Int32Array(words);
  const bits = marks;
  const shared = new Uint32Array(2 * short.length);
  let size = 0;
  for (let i = 0; i < short.length; i++) bits[short[i] >>> 5] |= 1 << short[i];
  for (let i = 0, j = 0; j < long.length; j++) {
    const document = long[j];
    if ((bits[document >>> 5] & (1 << document)) === 0) continue;
    while (short[i] < document) i++;
    shared[size + placeOfShort] = i;
    shared[size + 1 - placeOfShort] = j;
    size += 2;
  }
  for (let i = 0; i < short.length; i++) bits[short[i] >>> 5] = 0;
  return shared.subarray(0, size);
}
