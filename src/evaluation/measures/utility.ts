// trec_eval's utility, a weighted count of hits and misses.
import { countRelevant, defineMeasure, rel } from '../measure.ts';

export const utility = defineMeasure({
  name: 'utility',
  about: 'A weighted sum of the four cells of the table of relevant against retrieved.',
  trecEval: [{ name: 'utility', positional: ['hit', 'noise', 'miss', 'rejection'] }],
  parameters: {
    hit: { default: 1, about: 'the worth of a relevant document retrieved' },
    noise: { default: -1, about: 'the worth of any other document retrieved' },
    miss: { default: 0, about: 'the worth of a relevant document not retrieved' },
    rejection: { default: 0, about: 'the worth of any other document not retrieved' },
    documents: { default: 0, integer: true, min: 0, about: 'the size of the collection' },
    rel,
  },
  prepare({ hit, noise, miss, rejection, documents, rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ count, retrieved }) =>
      hit * count +
      noise * (retrieved - count) +
      miss * (relevant - count) +
      rejection * (documents + count - retrieved - relevant);
  },
});
