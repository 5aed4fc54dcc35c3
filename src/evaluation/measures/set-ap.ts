// The product of set precision and set recall.
import { countRelevant, defineMeasure, ratio, rel } from '../measure.ts';

export const setAp = defineMeasure({
  name: 'SetAP',
  about: 'SetP times SetR.',
  trecEval: [{ name: 'set_map' }],
  parameters: { rel },
  prepare({ rel }, { topic }) {
    const relevant = countRelevant(topic, rel);
    return ({ count, retrieved }) => ratio(count * count, retrieved * relevant);
  },
});
