// The recall of the retrieved set.
import { countRelevant, defineMeasure, ratio, rel } from '../measure.ts';

export const setRecall = defineMeasure({
  name: 'SetR',
  about: 'The share of the relevant documents that are retrieved.',
  trecEval: [{ name: 'set_recall' }],
  parameters: { rel },
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ count }) => ratio(count, relevant);
  },
});
