// Precision relative to the best possible at a cut-off.
import { countRelevant, defineMeasure, ratio, rel, STANDARD_CUTOFFS } from '../measure.ts';

export const relativePrecision = defineMeasure({
  name: 'RelP',
  about: 'Precision at k as a share of the best possible: the relevant documents in the top k over min(k, R).',
  trecEval: [{ name: 'relative_P', cutoffs: STANDARD_CUTOFFS }],
  parameters: { rel },
  cutoff: 'rank',
  prepare({ rel }, { topic, k }) {
    const possible = Math.min(k, countRelevant(topic, rel));
    return ({ count }) => ratio(count, possible);
  },
});
