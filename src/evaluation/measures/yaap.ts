// trec_eval's yaap, a logit form of average precision.
import { ln } from '../../base/math/logarithms.ts';
import { countRelevant, defineMeasure, rel } from '../measure.ts';
import { sumOfPrecisions } from './ap.ts';

export const yaap = defineMeasure({
  name: 'yaap',
  about: 'Average precision on a smoothed logit scale: ln((1 + R AP) / (1 + R - R AP)).',
  source: 'trec_eval',
  trecEval: [{ name: 'yaap' }],
  parameters: { rel },
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return (ranking) => {
      const sum = sumOfPrecisions(ranking);
      return ln((1 + sum) / (1 + relevant - sum));
    };
  },
});
