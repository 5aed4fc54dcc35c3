// The list of all measure definitions.
import { sameName } from '../base/names.ts';
import type { MeasureDefinition } from './measure.ts';
import { ap } from './measures/ap.ts';
import { binaryG } from './measures/binary-g.ts';
import { bpref } from './measures/bpref.ts';
import { discountedCumulativeGain } from './measures/dcg.ts';
import { alphaNdcg, errIa, normalisedErrIa } from './measures/diversity.ts';
import { elevenPoint } from './measures/eleven-point.ts';
import { err } from './measures/err.ts';
import { f1 } from './measures/f1.ts';
import { g } from './measures/g.ts';
import { inferredAp } from './measures/inferred-ap.ts';
import { interpolatedPrecision } from './measures/interpolated-precision.ts';
import { judged } from './measures/judged.ts';
import { ndcg } from './measures/ndcg.ts';
import { ndcgRel } from './measures/ndcg-rel.ts';
import { numNonrelJudgedRet } from './measures/num-nonrel-judged-ret.ts';
import { numQ } from './measures/num-q.ts';
import { numRel } from './measures/num-rel.ts';
import { numRelRet } from './measures/num-rel-ret.ts';
import { numRet } from './measures/num-ret.ts';
import { precision } from './measures/precision.ts';
import { rNdcg } from './measures/r-ndcg.ts';
import { rPrecision } from './measures/r-precision.ts';
import { rPrecisionMultiple } from './measures/r-precision-multiple.ts';
import { rbp } from './measures/rbp.ts';
import { rbpResidual } from './measures/rbp-residual.ts';
import { recall } from './measures/recall.ts';
import { reciprocalRank } from './measures/reciprocal-rank.ts';
import { relativePrecision } from './measures/relative-precision.ts';
import { setAp } from './measures/set-ap.ts';
import { setF } from './measures/set-f.ts';
import { setPrecision } from './measures/set-precision.ts';
import { setRecall } from './measures/set-recall.ts';
import { setRelativePrecision } from './measures/set-relative-precision.ts';
import { success } from './measures/success.ts';
import { unjudged } from './measures/unjudged.ts';
import { utility } from './measures/utility.ts';
import { yaap } from './measures/yaap.ts';

export const measureDefinitions: readonly MeasureDefinition[] = [
  numQ,
  numRet,
  numRel,
  numRelRet,
  numNonrelJudgedRet,
  ap,
  yaap,
  precision,
  recall,
  f1,
  relativePrecision,
  rPrecision,
  rPrecisionMultiple,
  reciprocalRank,
  success,
  bpref,
  inferredAp,
  interpolatedPrecision,
  elevenPoint,
  utility,
  binaryG,
  g,
  discountedCumulativeGain,
  ndcg,
  ndcgRel,
  rNdcg,
  err,
  rbp,
  rbpResidual,
  judged,
  unjudged,
  setPrecision,
  setRelativePrecision,
  setRecall,
  setAp,
  setF,
  alphaNdcg,
  errIa,
  normalisedErrIa,
];

/** Hyphens and underscores make no difference unless a measure has that very name, so `hit_rate` finds HitRate. */
export function findMeasure(typed: string): MeasureDefinition | undefined {
  const find = (spell: (name: string) => string) =>
    measureDefinitions.find(({ name, aliases = [] }) =>
      [name, ...aliases].some((own) => sameName(spell(own), spell(typed))),
    );
  return find(String) ?? find((name) => name.replace(/[-_]/g, ''));
}
