// The precision of the retrieved set, relative to the best possible.
import { countRelevant, defineMeasure, ratio, rel } from '../measure.ts';

export const setRelativePrecision = defineMeasure({
  name: 'SetRelP',
  about: 'The relevant documents retrieved, over the smaller of R and the number retrieved.',
  trecEval: [{ name: 'set_relative_P' }],
  parameters: { rel },
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ count, retrieved }) => ratio(count, Math.min(retrieved, relevant));
  },
});
