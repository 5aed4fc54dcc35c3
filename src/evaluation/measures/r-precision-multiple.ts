// Precision at a multiple of the number of relevant documents.
import { countRelevant, countWithin, defineMeasure, ratio, rel } from '../measure.ts';

export const rPrecisionMultiple = defineMeasure({
  name: 'RprecMult',
  about: 'Precision at rank floor(k R + 0.9), for a multiple k.',
  trecEval: [{ name: 'Rprec_mult', cutoffs: [0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 1.8, 2] }],
  parameters: { rel },
  cutoff: 'multiple',
  prepare({ rel }, { topic, k }) {
    const rank = Math.floor(k * countRelevant(topic, rel) + 0.9);
    return (ranking) => ratio(countWithin(ranking, rank), rank);
  },
});
