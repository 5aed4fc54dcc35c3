// trec_eval's binG, the binary form of its G measure.
import { discount } from '../gain.ts';
import { countRelevant, defineMeasure, ratio, rel } from '../measure.ts';

export const binaryG = defineMeasure({
  name: 'binG',
  about: 'Each relevant document scores 1 / log2(2 + the other documents above it). The sum is divided by R.',
  source: 'trec_eval',
  trecEval: [{ name: 'binG' }],
  parameters: { rel },
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ ranks, count }) => {
      let sum = 0;
      for (let i = 0; i < count; i++) sum += 1 / discount(ranks[i] - i);
      return ratio(sum, relevant);
    };
  },
});
