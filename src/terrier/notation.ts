// Small conversions between Terrier's values and whippet's notation.
import { InputError } from '../base/errors.ts';
import { legacyEncoding } from '../formats/terrier/format-arguments.ts';
import { formatCall } from '../notation/call.ts';
import type { TerrierProperty } from './known-properties.ts';
import type { Properties } from './properties.ts';

type Settings = Record<string, string | number | boolean | string[] | undefined>;

/** Formats `Name(key=value)`, leaving out settings that are undefined or equal their defaults. */
export function notation(name: string, settings: Settings, defaults: Settings = {}): string {
  const given = Object.entries(settings).filter(([key, value]) => value !== undefined && value !== defaults[key]);
  return formatCall({
    name,
    arguments: given.map(([key, value]) => ({ key, value: Array.isArray(value) ? value : String(value) })),
  });
}

export function encodingOf(properties: Properties, key: TerrierProperty = 'trec.encoding'): string | undefined {
  try {
    return legacyEncoding(properties.text(key) || 'UTF-8');
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${key}: ${error.message}`) : error;
  }
}

/** As Java prints a double: 3.0, 0.75, 1.5E-4. */
export function javaDouble(value: number): string {
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7);
  const [digits, exponent] = (isPlain ? String(value) : value.toExponential()).split('e');
  return (digits.includes('.') ? digits : `${digits}.0`) + (exponent ? `E${Number(exponent)}` : '');
}
