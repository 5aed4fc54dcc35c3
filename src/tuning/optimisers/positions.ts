// Optimisers move in the unit cube. A position runs from 0 to 1 along an axis, on that axis's scale.

import { ln, log1p, log10 } from '../../base/math/logarithms.ts';
import { pow } from '../../base/math/powers.ts';
import type { Axis, AxisValue, Point } from '../../notation/axes.ts';
import { isNumberParameter } from '../../notation/parameters.ts';

export type Position = readonly number[];

export const clamp = (position: number): number => Math.min(1, Math.max(0, position));

/** Values are rounded to about a thousandth of the range, so that they read well and folds can share them. */
export function valueAt(axis: Axis, position: number): AxisValue {
  if ('values' in axis) return axis.values[Math.round(clamp(position) * (axis.values.length - 1))];
  const { from, to, scale } = axis.range;
  if (position <= 0 || position >= 1) return position <= 0 ? from : to;
  if (position === defaultPosition(axis)) return axis.parameter.default;
  const exact = scale === 'log' ? from * pow(to / from, position) : from + position * (to - from);
  if (isInteger(axis)) return Math.round(exact);
  const span = scale === 'log' ? Math.min(to - from, 10 * exact) : to - from;
  const exponent = Math.floor(log10(span)) - 3;
  return Math.min(to, Math.max(from, Number(`${Math.round(exact / pow(10, exponent))}e${exponent}`)));
}

export function pointAt(axes: readonly Axis[], position: Position): Point {
  return axes.map((axis, i) => valueAt(axis, position[i]));
}

/** Where the parameter's default lies, or the nearest place to it. */
export function defaultPosition(axis: Axis): number {
  const usual = axis.parameter.default;
  if ('range' in axis) {
    const { from, to, scale } = axis.range;
    const value = Math.min(to, Math.max(from, Number(usual)));
    return scale === 'log' ? ln(value / from) / ln(to / from) : (value - from) / (to - from);
  }
  const distance = (value: AxisValue) => (isOrdered(axis) ? Math.abs(+value - +usual) : Number(value !== usual));
  return indexOfBest(axis.values.map((value) => -distance(value))) / Math.max(1, axis.values.length - 1);
}

/** The size of step that is sure to reach another value of a list, or another whole number. It is 0 for a continuous range. */
export function leastStep(axis: Axis, position: number): number {
  if ('values' in axis) return 1 / Math.max(1, axis.values.length - 1);
  if (!isInteger(axis)) return 0;
  const { from, to, scale } = axis.range;
  if (scale === 'linear') return 1 / (to - from);
  return log1p(1 / Number(valueAt(axis, position))) / ln(to / from);
}

/** Choices and switches have no order, and so no slope. */
export function isOrdered({ parameter }: Axis): boolean {
  return isNumberParameter(parameter);
}

/** `count` positions from 0 to 1, both included. */
export function evenly(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i / Math.max(1, count - 1));
}

/** The position of the highest score. On a tie, the first wins. */
export function indexOfBest(scores: readonly number[]): number {
  return scores.reduce((best, score, i) => (score > scores[best] ? i : best), 0);
}

function isInteger({ parameter }: Axis): boolean {
  return isNumberParameter(parameter) && parameter.integer === true;
}
