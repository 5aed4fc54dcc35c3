import { quoted } from '../base/phrases.ts';

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** A value that a script gave, for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise (it must not be async)';
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A term that an index and a run's queries can hold, as it reads back from UTF-8. */
export function asTerm(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (/^[!-~]+$/.test(value)) return value;
  return value === '' || value.includes('\0') ? undefined : Buffer.from(value).toString();
}
