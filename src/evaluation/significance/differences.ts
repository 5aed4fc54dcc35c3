// Computes the per-topic differences that paired tests take.
import { ln } from '../../base/math/logarithms.ts';
import { GEOMETRIC_FLOOR, type Measure } from '../measure.ts';

/** Values that are mathematically equal may differ by this fraction if their terms were added in another order. */
const ROUNDING = 1e-14;

/** A geometric mean is a mean of logarithms, so for such a measure the logarithms are compared. */
export function differencesOf(
  { aggregation }: Pick<Measure, 'aggregation'>,
  values: ArrayLike<number>,
  baseline: ArrayLike<number>,
): number[] {
  const scale = (value: number) => (aggregation === 'geometric' ? ln(Math.max(value, GEOMETRIC_FLOOR)) : value);
  return Array.from(values, (value, t) => gap(scale(value), scale(baseline[t])));
}

/** Subtracts the baseline, but returns 0 for a difference that could be due to rounding. */
export function gap(value: number, baseline: number): number {
  return Math.abs(value - baseline) <= ROUNDING * Math.abs(baseline) ? 0 : value - baseline;
}
