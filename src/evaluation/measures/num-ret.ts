// The count of retrieved documents.
import { defineMeasure } from '../measure.ts';

export const numRet = defineMeasure({
  name: 'NumRet',
  about: 'The number of documents retrieved, or with rel the number of relevant ones.',
  trecEval: [{ name: 'num_ret' }],
  parameters: {
    rel: { default: 0, integer: true, min: 0, about: 'the lowest grade to count; 0 counts every document' },
  },
  aggregation: 'sum',
  lowestGrade: ({ rel }) => rel || Infinity,
  prepare:
    ({ rel }) =>
    ({ count, retrieved }) =>
      rel ? count : retrieved,
});
