// Normalised discounted cumulative gain.
import { cumulativeDiscounted, dcg, discountedGain, gainOf, idealGains } from '../gain.ts';
import { defineMeasure, ratio, STANDARD_CUTOFFS } from '../measure.ts';

export const ndcg = defineMeasure({
  name: 'nDCG',
  about: 'DCG as a share of the DCG of the ideal ranking, both cut at k.',
  source: 'Järvelin and Kekäläinen, ACM TOIS 20(4), 2002',
  trecEval: [{ name: 'ndcg' }, { name: 'ndcg_cut', cutoffs: STANDARD_CUTOFFS }],
  parameters: { dcg },
  cutoff: 'optional',
  graded: true,
  prepare({ dcg }, { topic, k, gains }) {
    const gain = gainOf(gains, dcg);
    const ideal = idealGains(topic, gain, k);
    const best = cumulativeDiscounted(ideal)[ideal.length];
    return (ranking) => ratio(discountedGain(ranking, gain), best);
  },
});
