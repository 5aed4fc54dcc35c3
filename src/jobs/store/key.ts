import { createHash } from 'node:crypto';
import { build } from '../../base/installation.ts';
import { pluginHashes } from '../plugin-references.ts';

/**
 * The name of a result. `inputs` holds settings and the content of inputs, or hashes of it, and never a path.
 * Whippet's own code and that of every loaded plug-in count as well.
 */
export function cacheKey(inputs: unknown, plugins: readonly string[] = pluginHashes()): string {
  return hashValue([build.code, plugins, inputs]);
}

/** Takes JSON, Maps and Sets. The order of an object's keys changes nothing. */
export function hashValue(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value, canonical)).digest('hex').slice(0, 32);
}

/** Whatever JSON would lose or confuse becomes an object with one key that says what it was. */
function canonical(_: string, value: unknown): unknown {
  if (typeof value === 'function') throw new TypeError('a function cannot be part of a cache key');
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (value instanceof Map || value instanceof Set) return { $entries: [...value] };
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
