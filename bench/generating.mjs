// What the generators of the derived collections share.
import { readFileSync } from 'node:fs';

export function rowsOf(file, separator) {
  const lines = readFileSync(file, 'latin1').split('\n').slice(0, -1);
  return lines.map((line) => line.split(separator));
}

/** A linear congruential generator of numbers strictly between 0 and 1. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
}
