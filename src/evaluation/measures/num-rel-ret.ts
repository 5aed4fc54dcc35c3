// The count of relevant documents retrieved.
import { defineMeasure, rel } from '../measure.ts';

export const numRelRet = defineMeasure({
  name: 'NumRelRet',
  about: 'The number of relevant documents retrieved.',
  trecEval: [{ name: 'num_rel_ret' }],
  parameters: { rel },
  aggregation: 'sum',
  prepare:
    () =>
    ({ count }) =>
      count,
});
