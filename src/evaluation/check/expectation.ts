// Parses and tests thresholds such as `AP>=0.29`.
import { InputError } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { quoted } from '../../base/phrases.ts';
import type { MeasureDefaults } from '../instantiate.ts';
import type { Measure } from '../measure.ts';
import { resolveMeasure } from '../resolve.ts';

export type Relation = '>=' | '>' | '<=' | '<' | '=';

export interface Expectation {
  measure: Measure;
  relation: Relation;
  target: number;
  /** Whether the value also passes if it does so as `eval` prints it. A target with more decimals asks for the exact value. */
  asPrinted?: boolean;
}

/** Sums that are mathematically equal may differ by this much in floating point. */
const ROUNDING = 1e-12;

/** The last comparison sign is the one that counts, since a measure's parameters may contain `=`. */
export function parseExpectation(text: string, defaults: MeasureDefaults = {}): Expectation {
  const [, name, sign, number = ''] = /^(.*[^<>=!\s])\s*([<>=]=?)([^<>=]*)$/.exec(text.trim()) ?? [];
  const target = parseDecimal(number.trim());
  if (target === undefined) {
    throw new InputError(
      `expected a threshold such as 'AP>=0.29', found ${quoted(text)}. In a shell, put it in quotes. The signs are >=, >, <=, < and =.`,
    );
  }
  const relation = (sign === '==' ? '=' : sign) as Relation;
  const asPrinted = relation.endsWith('=') && /^[-+]?\d*(\.\d{0,4})?$/.test(number.trim());
  return { measure: resolveMeasure(name, defaults), relation, target, asPrinted };
}

/** How far a value lies on the wrong side of its target: negative when it is on the right one. */
export function shortfall(value: number, relation: Relation, target: number): number {
  if (relation === '=') return Math.abs(value - target);
  return relation[0] === '>' ? target - value : value - target;
}

export function holds(value: number, relation: Relation, target: number, tolerance: number): boolean {
  const strict = relation === '>' || relation === '<';
  return shortfall(value, relation, target) <= tolerance + (strict ? -ROUNDING : ROUNDING);
}
