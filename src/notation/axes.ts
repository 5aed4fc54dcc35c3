// Reads the values to search for one parameter: a list, a grid or an interval.
import { InputError } from '../base/errors.ts';
import { parseDecimal } from '../base/numbers.ts';
import { grouped } from '../base/phrases.ts';
import { formatValue, type Value } from './call.ts';
import { checkValue, isNumberParameter, type Parameter, type SearchRange } from './parameters.ts';

export type AxisValue = number | string | boolean;

/** A parameter that is searched, over a list of values or over a range. */
export type Axis = ListAxis | RangeAxis;

export interface ListAxis {
  key: string;
  parameter: Parameter;
  /** Distinct. Numbers are in ascending order. */
  values: readonly AxisValue[];
}

export interface RangeAxis {
  key: string;
  parameter: Parameter;
  range: SearchRange;
  /** Whether the range is the parameter's own, and not one that the user gave. */
  declared: boolean;
}

/** One value for each axis. */
export type Point = readonly AxisValue[];

export const MAX_SETTINGS = 100_000;

/** Whether this is a list, a grid or an interval. */
export function isSearched(value: Value): boolean {
  return Array.isArray(value) || (typeof value === 'string' && value.includes(':'));
}

/** Reads `[1,10,100]`, `0.1:1:0.1` or `0:1`, and checks every value. A list may hold grids. */
export function readAxis(subject: string, key: string, parameter: Parameter, value: Value): Axis {
  if (typeof value === 'string' && isNumberParameter(parameter) && value.split(':').length === 2) {
    const [from, to] = value.split(':').map((end) => checkValue(subject, parameter, end) as number);
    if (from >= to) throw new InputError(`${subject} is the interval ${value}, which must run from low to high`);
    const scale = parameter.search?.scale === 'log' && from > 0 ? 'log' : 'linear';
    return { key, parameter, range: { from, to, scale }, declared: false };
  }
  const values = new Set<AxisValue>();
  for (const item of Array.isArray(value) ? value : [value]) {
    if (Array.isArray(item)) throw new InputError(`${subject} has a list inside a list: ${formatValue(value)}`);
    const isGrid = typeof item === 'string' && isSearched(item) && isNumberParameter(parameter);
    for (const each of isGrid ? expandGrid(subject, item) : [item]) values.add(checkValue(subject, parameter, each));
    if (values.size > MAX_SETTINGS) throw tooMany(subject, values.size);
  }
  if (values.size === 0) throw new InputError(`${subject} is an empty list. Give at least one value.`);
  const list = [...values];
  return { key, parameter, values: isNumberParameter(parameter) ? list.sort((a, b) => Number(a) - Number(b)) : list };
}

/** Steps through a grid in whole multiples of its last decimal place, so that 0.1:1:0.1 has 0.3 and not 0.30000000000000004. */
function expandGrid(subject: string, text: string): string[] {
  const numbers = text.split(':').map(parseDecimal);
  if (numbers.length !== 3 || numbers.includes(undefined))
    throw new InputError(`${subject} must be a grid as FROM:TO:STEP, such as 0.1:1:0.1, not ${text}`);
  const decimals = (numbers as number[]).map(asDecimal);
  const exponent = Math.min(...decimals.map((each) => each.exponent));
  const [from, to, step] = decimals.map((each) => each.digits * 10n ** BigInt(each.exponent - exponent));
  if (step <= 0n || from > to)
    throw new InputError(
      `${subject} is the grid ${text}, but FROM:TO:STEP must run from low to high by a step above 0`,
    );
  const strides = (to - from + step - 1n) / step;
  if (strides >= MAX_SETTINGS) throw tooMany(subject, Number(strides + 1n));
  const units = [...Array.from({ length: Number(strides) }, (_, i) => from + BigInt(i) * step), to];
  return units.map((each) => String(Number(`${each}e${exponent}`)));
}

function asDecimal(value: number): { digits: bigint; exponent: number } {
  const [mantissa, power] = value.toExponential().split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

function tooMany(subject: string, count: number): InputError {
  return new InputError(
    `${subject} has ${grouped(count)} values, and a search takes at most ${grouped(MAX_SETTINGS)} settings. Take a larger step.`,
  );
}
