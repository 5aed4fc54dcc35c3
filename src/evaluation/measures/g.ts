// trec_eval's G, a graded measure that discounts by the gain missed so far.
import { binaryLog } from '../../base/math/logarithms.ts';
import { gainOf, idealGains } from '../gain.ts';
import { defineMeasure, ratio } from '../measure.ts';

export const g = defineMeasure({
  name: 'G',
  about:
    "Each document's gain is divided by log2(2 + the gain by which the ranking then trails the ideal one). The sum is a share of all gain.",
  source: 'trec_eval',
  trecEval: [{ name: 'G' }],
  parameters: {},
  graded: true,
  prepare(_, { topic, gains }) {
    const gain = gainOf(gains);
    const ideal = idealGains(topic, gain);
    const total = ideal.reduce((sum, each) => sum + each, 0);
    // Every rank costs its ideal gain, and at least 1.
    const costs = [0];
    for (const each of ideal) costs.push(costs[costs.length - 1] + Math.max(1, each));
    return ({ ranks, grades, count }) => {
      let sum = 0;
      let gained = 0;
      for (let i = 0; i < count; i++) {
        const own = gain(grades[i]);
        const within = Math.min(ranks[i], ideal.length);
        gained += own;
        if (own !== 0) sum += own / binaryLog(2 + costs[within] + (ranks[i] - within) - gained);
      }
      return ratio(sum, total);
    };
  },
});
