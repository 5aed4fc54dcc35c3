// Inferred average precision, for sampled judgements.
import { countRelevant, defineMeasure, ratio, rel } from '../measure.ts';

const SMOOTHING = 0.00001;

export const inferredAp = defineMeasure({
  name: 'infAP',
  about: 'Average precision estimated from a sampled pool, in which a negative grade marks a document left unjudged.',
  source: 'Yilmaz and Aslam, CIKM 2006',
  trecEval: [{ name: 'infAP' }],
  parameters: { rel },
  lowestGrade: () => -Infinity,
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ ranks, grades, count }) => {
      let sum = 0;
      let found = 0;
      let rejected = 0;
      for (let pooled = 0; pooled < count; pooled++) {
        if (grades[pooled] >= rel) {
          const rank = ranks[pooled];
          const precisionAbove = (found + SMOOTHING) / (found + rejected + 2 * SMOOTHING);
          sum += 1 / rank + ((rank - 1) / rank) * ratio(pooled, rank - 1) * precisionAbove;
          found++;
        } else if (grades[pooled] >= 0) rejected++;
      }
      return ratio(sum, relevant);
    };
  },
});
