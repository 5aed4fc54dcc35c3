// The share of the top ranks that hold unjudged documents.
import { defineMeasure } from '../measure.ts';

export const unjudged = defineMeasure({
  name: 'Unjudged',
  about: 'The documents in the top k with no grade or a negative one, divided by k.',
  trecEval: [{ name: 'unj', cutoffs: [5, 10, 20] }],
  parameters: {},
  cutoff: 'rank',
  lowerIsBetter: true,
  lowestGrade: () => 0,
  prepare:
    (_, { k }) =>
    ({ count, retrieved }) =>
      (retrieved - count) / k,
});
