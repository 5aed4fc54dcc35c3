// Checks and describes the values that a plug-in's code returns.
import { quoted } from '../base/phrases.ts';

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Describes a value for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise (it must not be async)';
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Returns the value as it would read back from UTF-8, or undefined if it cannot be a term. */
export function asTerm(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (/^[!-~]+$/.test(value)) return value;
  return value === '' || value.includes('\0') ? undefined : Buffer.from(value).toString();
}
