// nDCG averaged over the boundaries between grades.
import { cumulativeDiscounted, discountedGain, gainOf, idealGains } from '../gain.ts';
import { countRelevant, defineMeasure, rel } from '../measure.ts';

export const rNdcg = defineMeasure({
  name: 'Rndcg',
  about: 'The mean of nDCG at each rank where the gain of the ideal ranking drops, and at the end of the ranking.',
  source: 'trec_eval',
  trecEval: [{ name: 'Rndcg' }],
  parameters: { rel },
  graded: true,
  prepare({ rel }, { topic, gains }) {
    const gain = gainOf(gains);
    const ideal = idealGains(topic, gain);
    if (ideal.length === 0 || countRelevant(topic, rel) === 0) return () => 0;
    const best = cumulativeDiscounted(ideal);
    const drops = ideal.flatMap((each, i) => (each === ideal[i + 1] ? [] : i + 1));
    return (ranking) => {
      let sum = 0;
      for (const rank of drops) sum += discountedGain(ranking, gain, rank) / best[rank];
      // trec_eval counts the end only when it lies two or more ranks past the last drop.
      if (ranking.retrieved < ideal.length + 2) return sum / drops.length;
      return (sum + discountedGain(ranking, gain) / best[ideal.length]) / (drops.length + 1);
    };
  },
});
