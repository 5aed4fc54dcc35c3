// The precision of the retrieved set.
import { defineMeasure, ratio, rel } from '../measure.ts';

export const setPrecision = defineMeasure({
  name: 'SetP',
  about: 'The share of the retrieved documents that are relevant.',
  trecEval: [{ name: 'set_P' }],
  parameters: { rel },
  prepare:
    () =>
    ({ count, retrieved }) =>
      ratio(count, retrieved),
});
