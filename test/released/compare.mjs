// Compares what a release gave with what this build gives. Objects may gain keys, and all else must stay the same.
import { createHash } from 'node:crypto';

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const show = (value) => (JSON.stringify(value) ?? 'nothing').slice(0, 300);

/** Lists each released value that is missing or changed. Numbers may differ by the relative `tolerance`. */
export function differences(released, now, tolerance = 0, path = '') {
  const within = (key) => differences(released[key], now[key], tolerance, path ? `${path} > ${key}` : key);
  if (isObject(released) && isObject(now)) return Object.keys(released).flatMap(within);
  if (Array.isArray(released) && Array.isArray(now) && released.length === now.length) {
    return Object.keys(released).flatMap(within);
  }
  if (released === now) return [];
  const areNumbers = typeof released === 'number' && typeof now === 'number';
  if (areNumbers && Math.abs(released - now) <= tolerance * Math.max(1, Math.abs(released))) return [];
  return [`${path}: was ${show(released)}, is now ${show(now)}`];
}

/** Stands for a bulky output. The first line and the count show what kind of change a different digest means. */
export function digest(text) {
  const lines = text.split('\n');
  const sha256 = createHash('sha256').update(text).digest('hex').slice(0, 16);
  return { lines: lines.length - 1, first: lines[0].slice(0, 200), sha256 };
}

/** Turns a list into an object, so that it may gain members and change its order. */
export const setOf = (names) => Object.fromEntries(names.map((name) => [name, true]));
