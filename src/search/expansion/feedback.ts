// Reads the feedback documents' terms, and selects the best of them.
import type { DocumentVectors, VectorTerm } from '../../index/vectors/reader.ts';
import type { IndexRanking } from '../ranking.ts';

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

export function gatherFeedback(vectors: DocumentVectors, { documents, scores }: IndexRanking, count: number): Feedback {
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
  const candidates = new Map<string, ExpansionTerm>();
  for (const [rank, { terms, frequencies }] of feedback.entries()) {
    for (let i = 0; i < terms.length; i++) {
      const term = terms[i];
      let candidate = candidates.get(term.text);
      if (!candidate) {
        candidate = { term, weight: 0, documents: 0 };
        candidates.set(term.text, candidate);
      }
      candidate.weight += value(frequencies[i], term, rank);
      candidate.documents++;
    }
  }
  return [...candidates.values()];
}

/**
 * Returns the terms with the highest positive weights. Ties go to the rarer term, and then to the first in byte order.
 */
export function best<C extends ExpansionTerm>(candidates: readonly C[], count: number): C[] {
  return candidates
    .filter(({ weight }) => weight > 0)
    .sort(
      (a, b) =>
        b.weight - a.weight ||
        a.term.frequency - b.term.frequency ||
        Buffer.compare(Buffer.from(a.term.text), Buffer.from(b.term.text)),
    )
    .slice(0, count);
}
