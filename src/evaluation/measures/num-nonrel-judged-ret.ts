// The count of retrieved documents that are judged not relevant.
import { defineMeasure, rel } from '../measure.ts';

export const numNonrelJudgedRet = defineMeasure({
  name: 'NumNonrelJudgedRet',
  about: 'The number of retrieved documents that were judged not relevant.',
  trecEval: [{ name: 'num_nonrel_judged_ret' }],
  parameters: { rel },
  aggregation: 'sum',
  lowerIsBetter: true,
  lowestGrade: () => 0,
  prepare:
    ({ rel }) =>
    ({ grades, count }) => {
      let rejected = 0;
      for (let i = 0; i < count; i++) if (grades[i] < rel) rejected++;
      return rejected;
    },
});
