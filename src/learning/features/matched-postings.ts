import type { Postings } from '../../index/read/postings.ts';
import { seek } from '../../search/matching/sorted-sets.ts';

/** The candidates that hold a term, grouped by their pair of frequency and length. */
export interface MatchedPostings {
  /** For each holder: its place among the candidates, in the term's postings, and among the distinct pairs. */
  places: Uint32Array;
  postings: Uint32Array;
  pairs: Uint32Array;
  /** For each distinct pair. `values` is room for one model's weights. */
  frequencies: Uint32Array;
  lengths: Uint32Array;
  values: Float64Array;
}

/** Pairs with a frequency and a length below these are looked up. Others are rare, and each stands alone. */
const [FREQUENCIES, LENGTHS] = [32, 4096];
/** A pair's number plus 1. It is all zeros between calls. */
const seen = new Uint32Array(FREQUENCIES * LENGTHS);

/** A list this many times longer than the candidates is searched for each. A shorter one is read through. */
const SEARCHED_ABOVE = 32;
/** For each 32 documents, a bit for each candidate and then the place of the first. No bit is set between calls. */
let marks = new Int32Array(0);

/** Fills in the place of each shared document in both lists, and returns their number. */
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
  // Without a branch, since whether a posting is a candidate's cannot be foreseen.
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
