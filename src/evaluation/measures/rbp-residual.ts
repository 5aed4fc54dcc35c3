// The residual of rank-biased precision.
import { pow } from '../../base/math/powers.ts';
import { defineMeasure } from '../measure.ts';
import { persistence } from './rbp.ts';

export const rbpResidual = defineMeasure({
  name: 'RBPResid',
  about:
    "How far RBP could rise if every unjudged document, and all past the end, were relevant. Like trec_eval's, it is 0 when all those retrieved are judged.",
  source: 'Moffat and Zobel, ACM TOIS 27(1), 2008',
  trecEval: [{ name: 'rbp_resid', defaults: { p: '0.9' } }],
  parameters: { p: persistence },
  lowerIsBetter: true,
  lowestGrade: () => 0,
  prepare:
    ({ p }) =>
    ({ ranks, count, retrieved }) => {
      if (count === retrieved) return 0;
      // The ranks from a to b weigh p^(a - 1) - p^b in all.
      let sum = 0;
      let previous = 0;
      for (let i = 0; i < count; i++) {
        sum += pow(p, previous) - pow(p, ranks[i] - 1);
        previous = ranks[i];
      }
      return sum + pow(p, previous);
    },
});
