// The count of topics.
import { defineMeasure } from '../measure.ts';

export const numQ = defineMeasure({
  name: 'NumQ',
  about: 'The number of topics evaluated.',
  trecEval: [{ name: 'num_q' }],
  parameters: {},
  aggregation: 'sum',
  lowestGrade: () => Infinity,
  prepare: () => () => 1,
});
