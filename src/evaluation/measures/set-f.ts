// The F measure of the retrieved set.
import { countRelevant, defineMeasure, ratio, rel } from '../measure.ts';

export const setF = defineMeasure({
  name: 'SetF',
  about: '(beta + 1) SetP SetR / (SetR + beta SetP). As in trec_eval, beta is not squared.',
  source: 'van Rijsbergen, Information Retrieval, 1979',
  trecEval: [{ name: 'set_F', positional: ['beta'] }],
  parameters: { beta: { default: 1, min: 0, about: 'the weight of recall against precision' }, rel },
  prepare({ beta, rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ count, retrieved }) => {
      const precision = ratio(count, retrieved);
      const recall = ratio(count, relevant);
      return ratio((beta + 1) * precision * recall, beta * precision + recall);
    };
  },
});
