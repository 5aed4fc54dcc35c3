import { ln } from '../../base/math/logarithms.ts';
import { GEOMETRIC_FLOOR, type Measure } from '../measure.ts';

/** Values that are equal on paper may differ by this share, when their terms were added in another order. */
const ROUNDING = 1e-14;

/** What a paired test takes. A geometric mean is a mean of logarithms, so those are what is tested. */
export function differencesOf(
  { aggregation }: Pick<Measure, 'aggregation'>,
  values: ArrayLike<number>,
  baseline: ArrayLike<number>,
): number[] {
  const scale = (value: number) => (aggregation === 'geometric' ? ln(Math.max(value, GEOMETRIC_FLOOR)) : value);
  return Array.from(values, (value, t) => gap(scale(value), scale(baseline[t])));
}

export function gap(value: number, baseline: number): number {
  return Math.abs(value - baseline) <= ROUNDING * Math.abs(baseline) ? 0 : value - baseline;
}
