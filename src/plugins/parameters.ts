// Checks the parameters that a plug-in declares.
import { InputError } from '../base/errors.ts';
import { didYouMean } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import { checkValue, describeRange, type Parameter } from '../notation/parameters.ts';
import { isPlainObject } from './values.ts';

const LIMITS = ['min', 'above', 'max', 'below'];
const KEYS = new Map([
  ['number', [...LIMITS, 'integer', 'search']],
  ['string', ['choices']],
  ['boolean', []],
]);

/**
 * Says what is wrong with a parameter's declaration, if anything, in words that complete "has a parameter that ...".
 */
export function parameterFault(given: unknown): string | undefined {
  const own = isPlainObject(given) ? KEYS.get(typeof given.default) : undefined;
  if (!isPlainObject(given) || !own) return 'needs a default: a number, text or a switch, as in { default: 1 }';
  const keys = ['default', 'about', ...own];
  const unknown = Object.keys(given).find((key) => !keys.includes(key));
  if (unknown)
    return `has the unknown key ${quoted(unknown)}.${didYouMean(unknown, keys) || ` It takes ${listed(keys)}.`}`;
  if (typeof (given.about ?? '') !== 'string') return 'needs text for about';
  const limit = LIMITS.find((key) => key in given && !Number.isFinite(given[key]));
  if (limit) return `needs a number for ${limit}`;
  const { choices, search } = given;
  if (
    typeof given.default === 'string' &&
    !(Array.isArray(choices) && choices.every((each) => typeof each === 'string'))
  )
    return 'is text, and needs a list of choices';
  const parameter = given as unknown as Parameter;
  if (!allows(parameter, given.default)) return `has a default outside its range: ${describeRange(parameter)}`;
  if (search === undefined) return undefined;
  const { from, to, scale } = isPlainObject(search) ? search : ({} as Record<string, unknown>);
  if (
    typeof from !== 'number' ||
    typeof to !== 'number' ||
    !(from < to) ||
    !(scale === 'linear' || (scale === 'log' && from > 0))
  )
    return "needs a search such as { from: 0.1, to: 10, scale: 'log' }, or with the scale 'linear'";
  if (!allows(parameter, from) || !allows(parameter, to))
    return `is searched outside its range: ${describeRange(parameter)}`;
  return undefined;
}

function allows(parameter: Parameter, value: unknown): boolean {
  try {
    return checkValue('', parameter, String(value)) === value;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
