// Reads the terms of the feedback documents.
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

export function gatherFeedback(
  vectors: Pick<DocumentVectors, 'index' | 'read'>,
  { documents, scores }: IndexRanking,
  count: number,
): Feedback {
  return [...documents.subarray(0, count)].map((document, i) => {
    const { terms, frequencies } = vectors.read(document);
    return { score: scores[i], length: vectors.index.length(document), terms, frequencies };
  });
}
