// Success at a cut-off, also called hit rate.
import { defineMeasure, rel } from '../measure.ts';

export const success = defineMeasure({
  name: 'Success',
  aliases: ['HitRate'],
  about: '1 when the top k holds a relevant document, else 0.',
  trecEval: [{ name: 'success', cutoffs: [1, 5, 10] }],
  parameters: { rel },
  cutoff: 'rank',
  prepare:
    () =>
    ({ count }) =>
      count > 0 ? 1 : 0,
});
