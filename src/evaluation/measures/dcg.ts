// Discounted cumulative gain.
import { dcg, discountedGain, gainOf } from '../gain.ts';
import { defineMeasure } from '../measure.ts';

export const discountedCumulativeGain = defineMeasure({
  name: 'DCG',
  about: 'Discounted cumulative gain: the sum of gain / log2(rank + 1).',
  source: 'Järvelin and Kekäläinen, ACM TOIS 20(4), 2002',
  trecEval: [],
  parameters: { dcg },
  cutoff: 'optional',
  graded: true,
  prepare({ dcg }, { gains }) {
    const gain = gainOf(gains, dcg);
    return (ranking) => discountedGain(ranking, gain);
  },
});
