// Finds the postings of a term that belong to a topic's candidates. They are grouped by (tf, length), so that each
// weighting model is evaluated once for each distinct pair and not once for each posting.
import type { Postings } from '../../index/read/postings.ts';
import { seek } from '../../search/matching/sorted-sets.ts';

export interface MatchedPostings {
  /** For each match: its position among the candidates, in the term's postings, and among the distinct pairs. */
  places: Uint32Array;
  postings: Uint32Array;
  pairs: Uint32Array;
  /** For each distinct pair: its tf and length. `values` is scratch space for one model's weights. */
  frequencies: Uint32Array;
  lengths: Uint32Array;
  values: Float64Array;
}

/** Pairs below these limits are grouped through a table. Other pairs are rare, and are not grouped. */
const [FREQUENCIES, LENGTHS] = [32, 4096];
/** The number of each (tf, length) pair plus 1. The table is all zeros between calls. */
const seen = new Uint32Array(FREQUENCIES * LENGTHS);

/**
 * If one list is this many times longer than the other, they are intersected by seeking. Otherwise a bitmap is used.
 */
const SEARCHED_ABOVE = 32;
/**
 * Two words for every 32 documents: a bitmap of the candidates among them, and the position of the first such
 * candidate. All bitmaps are zero between calls.
 */
let marks = new Int32Array(0);

/** Records the position in each list of every document that is in both, and returns how many there are. */
function intersect(
  documents: Uint32Array,
  candidates: Uint32Array,
  places: Uint32Array,
  postings: Uint32Array,
): number {
  let count = 0;
  if (documents.length > SEARCHED_ABOVE * candidates.length || candidates.length > SEARCHED_ABOVE * documents.length) {
    for (let place = 0, at = 0; place < candidates.length && at < documents.length; ) {
      if (documents[at] < candidates[place]) at = seek(documents, at, candidates[place]);
      else if (candidates[place] < documents[at]) place = seek(candidates, place, documents[at]);
      else {
        places[count] = place++;
        postings[count++] = at++;
      }
    }
    return count;
  }
  const last = candidates[candidates.length - 1];
  if (marks.length < 2 * (last >>> 5) + 2) marks = new Int32Array(3 * (last >>> 5) + 2);
  const words = marks;
  for (let place = candidates.length - 1; place >= 0; place--) {
    const word = 2 * (candidates[place] >>> 5);
    words[word] |= 1 << candidates[place];
    words[word + 1] = place;
  }
  // This loop has no branch, because the CPU cannot predict whether a posting belongs to a candidate.
  for (let at = 0, end = seek(documents, 0, last + 1); at < end; at++) {
    postings[count] = at;
    count += (words[2 * (documents[at] >>> 5)] >>> documents[at]) & 1;
  }
  for (let i = 0; i < count; i++) {
    const document = documents[postings[i]];
    let place = words[2 * (document >>> 5) + 1];
    while (candidates[place] !== document) place++;
    places[i] = place;
  }
  for (let place = 0; place < candidates.length; place++) words[2 * (candidates[place] >>> 5)] = 0;
  return count;
}

export function matchPostings(list: Postings, candidates: Uint32Array, candidateLengths: Uint32Array): MatchedPostings {
  const most = 1 + Math.min(list.documents.length, candidates.length);
  const room = new Uint32Array(5 * most);
  const [places, postings, pairs, frequencies, lengths] = [0, 1, 2, 3, 4].map((i) => room.subarray(i * most));
  const count = intersect(list.documents, candidates, places, postings);
  const all = list.frequencies;
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    const frequency = all[postings[i]];
    const length = candidateLengths[places[i]];
    const common = frequency < FREQUENCIES && length < LENGTHS;
    let pair = common ? seen[frequency * LENGTHS + length] : 0;
    if (pair === 0) {
      frequencies[distinct] = frequency;
      lengths[distinct] = length;
      pair = ++distinct;
      if (common) seen[frequency * LENGTHS + length] = pair;
    }
    pairs[i] = pair - 1;
  }
  for (let i = 0; i < distinct; i++)
    if (frequencies[i] < FREQUENCIES && lengths[i] < LENGTHS) seen[frequencies[i] * LENGTHS + lengths[i]] = 0;
  const values = new Float64Array(distinct);
  return { places: places.subarray(0, count), postings, pairs, frequencies, lengths, values };
}
