// Rocchio's method adds the centroid of the feedback documents' normalised tf-idf vectors to the query.

import { ln } from '../../base/math/logarithms.ts';
import { sumOf } from '../../base/math/sum.ts';
import type { VectorTerm } from '../../index/vectors/reader.ts';
import { linearScale } from '../../notation/parameters.ts';
import { bestTerms } from './best-terms.ts';
import { defineExpansion, documentsParameter, termsParameter } from './declaration.ts';
import type { FeedbackDocument } from './feedback.ts';
import { knownWeights, maxShare, mix } from './mixture.ts';

export const rocchio = defineExpansion({
  name: 'Rocchio',
  about: "The query moved towards the centroid of the feedback documents' tf-idf vectors",
  source: 'Rocchio, in The SMART Retrieval System, 1971',
  parameters: {
    documents: documentsParameter(10),
    terms: termsParameter,
    alpha: { default: 1, min: 0, about: "the query's weight" },
    beta: { default: 0.75, min: 0, search: linearScale(0.1, 2), about: "the centroid's weight" },
    maxShare,
  },
  weigh({ terms, alpha, beta, maxShare }, query, feedback, { documents }) {
    const vectors = feedback.map((document) => unitVector(document, documents));
    const chosen = bestTerms(feedback, terms, {
      name: `Rocchio ${maxShare}`,
      value: (_, rank, i) => vectors[rank][i],
      mostDocuments: maxShare * documents,
    });
    const known = knownWeights(query);
    return mix(known, alpha / norm([...known.values()]), chosen, beta / feedback.length);
  },
});

/** Kept by each document's list of terms, which is the same under all the settings of a sweep. */
const unitVectors = new WeakMap<readonly VectorTerm[], number[]>();

/** A document's tf-idf vector, scaled to length 1. `documents` is the size of the collection. */
function unitVector({ terms, frequencies }: FeedbackDocument, documents: number): number[] {
  const known = unitVectors.get(terms);
  if (known) return known;
  const values = terms.map((term, i) => frequencies[i] * ln(documents / term.documents));
  const length = norm(values) || 1;
  const vector = values.map((value) => value / length);
  unitVectors.set(terms, vector);
  return vector;
}

function norm(vector: readonly number[]): number {
  return Math.sqrt(sumOf(vector.map((value) => value * value)));
}
