// R-precision.
import { countRelevant, countWithin, defineMeasure, ratio, rel } from '../measure.ts';

export const rPrecision = defineMeasure({
  name: 'Rprec',
  about: 'Precision at rank R.',
  source: 'Buckley and Voorhees, SIGIR 2000',
  trecEval: [{ name: 'Rprec' }],
  parameters: { rel },
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return (ranking) => ratio(countWithin(ranking, relevant), relevant);
  },
});
