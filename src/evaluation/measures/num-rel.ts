// The count of relevant documents.
import { countRelevant, defineMeasure, rel } from '../measure.ts';

export const numRel = defineMeasure({
  name: 'NumRel',
  about: 'R, the number of relevant documents in the qrels.',
  trecEval: [{ name: 'num_rel' }],
  parameters: { rel },
  aggregation: 'sum',
  lowestGrade: () => Infinity,
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return () => relevant;
  },
});
