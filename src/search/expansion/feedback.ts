// Reads the feedback documents' terms, and selects the best of them.
import { compareUtf8 } from '../../base/byte-order.ts';
import type { DocumentVectors, VectorTerm } from '../../index/vectors/reader.ts';
import type { IndexRanking } from '../ranking.ts';
import { numberTerms } from './term-numbers.ts';

export interface FeedbackDocument {
  score: number;
  length: number;
  terms: readonly VectorTerm[];
  frequencies: readonly number[];
}

/** The best documents of a first pass, in rank order. A setting that uses n documents takes the first n. */
export type Feedback = readonly FeedbackDocument[];

/** A term of the feedback documents. */
export interface ExpansionTerm {
  term: VectorTerm;
  weight: number;
  /** How many of the feedback documents hold it. */
  documents: number;
}

/** Each numbered term's place among the latest candidates. Stale entries are recognised, so it is never cleared. */
let places = new Int32Array(0);

export function gatherFeedback(
  vectors: Pick<DocumentVectors, 'index' | 'read'>,
  { documents, scores }: IndexRanking,
  count: number,
): Feedback {
  return Array.from(documents.subarray(0, count), (document, i) => ({
    score: scores[i],
    length: vectors.index.length(document),
    ...vectors.read(document),
  }));
}

/** Every term of the feedback, weighted by the sum of `value` over the documents that hold it. */
export function sumOverFeedback(
  feedback: Feedback,
  value: (frequency: number, term: VectorTerm, rank: number) => number,
): ExpansionTerm[] {
  const { numbers, count } = numberTerms(feedback.map(({ terms }) => terms));
  if (places.length < count) places = new Int32Array(2 * count);
  const placeOf = places;
  const candidates: ExpansionTerm[] = [];
  const candidateNumbers: number[] = [];
  for (const [rank, { terms, frequencies }] of feedback.entries()) {
    const own = numbers[rank];
    for (let i = 0; i < terms.length; i++) {
      const weight = value(frequencies[i], terms[i], rank);
      const place = placeOf[own[i]];
      if (place < candidates.length && candidateNumbers[place] === own[i]) {
        candidates[place].weight += weight;
        candidates[place].documents++;
      } else {
        placeOf[own[i]] = candidates.length;
        candidateNumbers.push(own[i]);
        candidates.push({ term: terms[i], weight, documents: 1 });
      }
    }
  }
  return candidates;
}

/**
 * Returns the terms with the highest positive weights. Ties go to the rarer term, and then to the first in byte order.
 */
export function best<C extends ExpansionTerm>(candidates: readonly C[], count: number): C[] {
  const least = count < candidates.length / 4 ? lowestOfBest(candidates, count) : 0;
  return candidates
    .filter(({ weight }) => weight > 0 && weight >= least)
    .sort((a, b) => b.weight - a.weight || a.term.frequency - b.term.frequency || compareUtf8(a.term.text, b.term.text))
    .slice(0, count);
}

/** The lowest of the `count` highest weights, or 0 if fewer are positive. Lower weights need not be sorted. */
function lowestOfBest(candidates: readonly ExpansionTerm[], count: number): number {
  if (count === 0) return Number.POSITIVE_INFINITY;
  const highest = new Array<number>(count).fill(0);
  for (const { weight } of candidates) {
    if (!(weight > highest[count - 1])) continue;
    let at = count - 1;
    for (; at > 0 && highest[at - 1] < weight; at--) highest[at] = highest[at - 1];
    highest[at] = weight;
  }
  return highest[count - 1];
}
