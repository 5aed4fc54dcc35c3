// The share of retrieved documents that are judged.
import { defineMeasure, ratio } from '../measure.ts';

export const judged = defineMeasure({
  name: 'Judged',
  about: 'The share of the documents in the top k that the qrels list, with any grade.',
  trecEval: [],
  parameters: {},
  cutoff: 'optional',
  lowestGrade: () => -Infinity,
  prepare:
    () =>
    ({ count, retrieved }) =>
      ratio(count, retrieved),
});
