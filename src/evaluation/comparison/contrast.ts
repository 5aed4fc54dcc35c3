// Tests each system's difference from the baseline, and corrects for multiple comparisons.
import { expm1 } from '../../base/math/exponentials.ts';
import { findNamed } from '../../base/names.ts';
import type { Evaluation } from '../evaluate.ts';
import type { Measure } from '../measure.ts';
import { bootstrapIntervals } from '../significance/bootstrap.ts';
import { differencesOf, gap } from '../significance/differences.ts';
import { holm } from '../significance/holm.ts';
import { pairedTests } from '../significance/list.ts';
import type { Comparison, Difference } from './comparison.ts';

type Settings = Pick<Comparison, 'test' | 'correction' | 'alpha' | 'seed' | 'trials'>;

const CORRECT: Record<Comparison['correction'], (ps: number[]) => number[]> = {
  holm,
  bonferroni: (ps) => ps.map((p) => Math.min(1, p * ps.length)),
  none: (ps) => ps,
};

/** Returns each later system's difference from the first, indexed by measure and then by system. */
export function contrast(
  measures: readonly Measure[],
  [baseline, ...others]: readonly Evaluation[],
  settings: Settings,
): Difference[][] {
  const gaps = measures.map((measure, m) =>
    others.map(({ values }) => differencesOf(measure, values[m], baseline.values[m])),
  );
  const intervals = bootstrapIntervals(gaps.flat(), settings, 1 - settings.alpha);
  return measures.map(({ aggregation, higherIsBetter }, m) => {
    const tests = testFamily(gaps[m], settings);
    const base = baseline.summary[m];
    return gaps[m].map((own, s) => {
      const [low, high] = intervals[m * others.length + s].map((mean) => {
        if (aggregation === 'geometric') return base * expm1(mean);
        return aggregation === 'sum' ? mean * own.length : mean;
      });
      const count = (sign: number) => own.filter((each) => (higherIsBetter ? sign : -sign) * each > 0).length;
      const [won, lost, tied] = [count(1), count(-1), own.filter((each) => each === 0).length];
      return { difference: gap(others[s].summary[m], base), interval: [low, high], won, lost, tied, ...tests[s] };
    });
  });
}

/**
 * Tests all systems on one measure. A system whose values equal the baseline's, or an earlier system's, is not a
 * separate hypothesis, so it does not count in the correction.
 */
function testFamily(family: readonly number[][], settings: Settings) {
  const test = findNamed('test', pairedTests, settings.test);
  const firsts = family.map((own) => family.findIndex((other) => other.every((value, t) => value === own[t])));
  const real = [...family.keys()].filter((s) => firsts[s] === s && family[s].some(Boolean));
  const ps = real.map((s) => test.p(family[s], settings));
  const adjusted = CORRECT[settings.correction](ps);
  return firsts.map((first) => {
    const tested = real.indexOf(first);
    const [p, adjustedP] = tested < 0 ? [1, 1] : [ps[tested], adjusted[tested]];
    return { p, adjustedP, significant: adjustedP < settings.alpha };
  });
}
