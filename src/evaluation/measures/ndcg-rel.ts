// nDCG averaged over the relevant documents.
import { cumulativeDiscounted, discount, gainOf, idealGains } from '../gain.ts';
import { defineMeasure, ratio } from '../measure.ts';

export const ndcgRel = defineMeasure({
  name: 'ndcg_rel',
  about:
    'The mean of nDCG at the rank of each document with a gain. One that is not retrieved takes the nDCG of the whole ranking.',
  source: 'trec_eval',
  trecEval: [{ name: 'ndcg_rel' }],
  parameters: {},
  graded: true,
  prepare(_, { topic, gains }) {
    const gain = gainOf(gains);
    const best = cumulativeDiscounted(idealGains(topic, gain));
    const wanted = best.length - 1;
    return ({ ranks, grades, count }) => {
      let sum = 0;
      let gained = 0;
      let found = 0;
      for (let i = 0; i < count; i++) {
        const own = gain(grades[i]);
        gained += own / discount(ranks[i]);
        if (own <= 0) continue;
        sum += gained / best[Math.min(ranks[i], wanted)];
        found++;
      }
      sum += ratio((wanted - found) * gained, best[wanted]);
      return ratio(Math.max(0, sum), wanted);
    };
  },
});
