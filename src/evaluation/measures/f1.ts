// The F measure at a cut-off.
import { countRelevant, defineMeasure, rel } from '../measure.ts';

export const f1 = defineMeasure({
  name: 'F1',
  about: 'The harmonic mean of P@k and R@k.',
  trecEval: [],
  parameters: { rel },
  cutoff: 'rank',
  prepare({ rel }, { topic, k }) {
    const relevant = countRelevant(topic, rel);
    return ({ count }) => (2 * count) / (k + relevant);
  },
});
