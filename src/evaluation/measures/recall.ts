// Recall at a cut-off.
import { countRelevant, defineMeasure, ratio, rel, STANDARD_CUTOFFS } from '../measure.ts';

export const recall = defineMeasure({
  name: 'R',
  aliases: ['Recall'],
  about: 'Recall: the relevant documents in the top k, divided by R.',
  trecEval: [{ name: 'recall', cutoffs: STANDARD_CUTOFFS }],
  parameters: { rel },
  cutoff: 'rank',
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ count }) => ratio(count, relevant);
  },
});
