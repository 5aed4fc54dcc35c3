// The hash with which provenance.json records an experiment's scores. `--verify` compares it with the one that an
// earlier release wrote, so the recipe is part of that file's format and must not change.
import { sha256 } from '../../storage/sha256.ts';

/** Takes JSON, Maps and Sets. The order of an object's keys does not count. */
export function hashJson(value: unknown): string {
  return sha256(JSON.stringify(value, canonical)).slice(0, 32);
}

/** A value that JSON would lose becomes an object with one key that says what it was. */
function canonical(_: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (value instanceof Map || value instanceof Set) return { $entries: [...value] };
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
