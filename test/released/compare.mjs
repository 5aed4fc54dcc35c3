// Compares what a release gave with what this build gives. Objects may gain keys, and all else must stay the same.

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const show = (value) => (JSON.stringify(value) ?? 'nothing').slice(0, 300);

/** Lists each released value that is missing or changed. Numbers may differ by the relative `tolerance`. */
export function differences(released, now, tolerance, path = '') {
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

/** Turns a list into an object, so that it may gain members and change its order. */
export const setOf = (names) => Object.fromEntries(names.map((name) => [name, true]));

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** Replaces the values of these keys, at any depth, by their types. The keys must stay, but their values may change. */
export function typesOnly(keys, value) {
  const typeOf = (each) =>
    isObject(each) ? mapValues(each, typeOf) : `any ${Array.isArray(each) ? 'list' : typeof each}`;
  if (Array.isArray(value)) return value.map((each) => typesOnly(keys, each));
  if (!isObject(value)) return value;
  return mapValues(value, (each, key) => (keys.includes(key) ? typeOf(each) : typesOnly(keys, each)));
}
