// Binary preference, which ignores unjudged documents.
import { countRelevant, defineMeasure, ratio, rel } from '../measure.ts';

export const bpref = defineMeasure({
  name: 'Bpref',
  about:
    'Binary preference: each relevant document scores 1 - min(n, R) / min(N, R), where n of the N judged non-relevant documents rank above it. The sum is divided by R.',
  source: 'Buckley and Voorhees, SIGIR 2004',
  trecEval: [{ name: 'bpref' }, { name: 'gm_bpref', aggregation: 'geometric' }],
  parameters: { rel },
  lowestGrade: () => 0,
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    const compared = Math.min(relevant, countRelevant(topic, 0) - relevant);
    return ({ grades, count }) => {
      let sum = 0;
      let above = 0;
      for (let i = 0; i < count; i++) {
        if (grades[i] < rel) above++;
        else sum += 1 - ratio(Math.min(above, relevant), compared);
      }
      return ratio(sum, relevant);
    };
  },
});
