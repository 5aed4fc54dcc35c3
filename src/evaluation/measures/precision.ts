// Precision at a cut-off.
import { defineMeasure, rel, STANDARD_CUTOFFS } from '../measure.ts';

export const precision = defineMeasure({
  name: 'P',
  aliases: ['Precision'],
  about: 'Precision: the relevant documents in the top k, divided by k.',
  trecEval: [{ name: 'P', cutoffs: STANDARD_CUTOFFS }],
  parameters: { rel },
  cutoff: 'rank',
  prepare:
    (_, { k }) =>
    ({ count }) =>
      count / k,
});
