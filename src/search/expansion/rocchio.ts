// Rocchio's method adds the centroid of the feedback documents' normalised tf-idf vectors to the query.

import { ln } from '../../base/math/logarithms.ts';
import { sumOf } from '../../base/math/sum.ts';
import type { VectorTerm } from '../../index/vectors/reader.ts';
import { linearScale } from '../../notation/parameters.ts';
import { defineExpansion, documentsParameter, termsParameter } from './declaration.ts';
import { best, sumOverFeedback } from './feedback.ts';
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
    const tfIdf = (frequency: number, term: VectorTerm) => frequency * ln(documents / term.documents);
    const norms = feedback.map(({ terms, frequencies }) => norm(terms.map((term, i) => tfIdf(frequencies[i], term))));
    const sum = sumOverFeedback(feedback, (frequency, term, rank) => tfIdf(frequency, term) / (norms[rank] || 1));
    const chosen = best(
      sum.filter(({ term }) => term.documents <= maxShare * documents),
      terms,
    );
    const known = knownWeights(query);
    return mix(known, alpha / norm([...known.values()]), chosen, beta / feedback.length);
  },
});

function norm(vector: readonly number[]): number {
  return Math.sqrt(sumOf(vector.map((value) => value * value)));
}
