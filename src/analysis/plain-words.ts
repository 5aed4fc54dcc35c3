// A fast path for indexing, which recognises words that analysis would leave unchanged.
import type { Analyser } from './analyser.ts';

/** A word's ending is its last three letters, five bits each. */
const ENDINGS = 1 << 15;

/**
 * Returns a test of whether a word is its own term. It reads only bytes, so most rare words need no string and no call
 * to the stemmer. A word passes if it has only the letters a to z, is within the tokeniser's limits, and has an ending
 * that no stemmer suffix or stop word has. The test may reject a word that is its own term, but never accepts one that
 * `analyse` would change.
 */
export function plainWordTest(analyser: Analyser): (bytes: Uint8Array, start: number, end: number) => boolean {
  if (analyser.openFilters().length > 0) return () => false;
  const { longest } = analyser.tokeniser;
  const risky = new Uint8Array(ENDINGS);
  for (const ending of analyser.stemmer.endings ?? ['']) markEnding(risky, ending);
  for (const word of analyser.stopwords) if (/^[a-z]{3,}$/.test(word)) markEnding(risky, word);
  return (bytes, start, end) => {
    if (end - start < 3 || end - start > longest) return false;
    let recent = 0;
    for (let at = start; at < end; at++) {
      const letter = bytes[at] - 96;
      if (letter < 1 || letter > 26 || recent === letter * 0b00001_00001_00001) return false;
      recent = ((recent << 5) | letter) & (ENDINGS - 1);
    }
    return risky[recent] === 0;
  };
}

function markEnding(risky: Uint8Array, ending: string): void {
  const letters = [...ending.slice(-3)];
  const code = letters.reduce((sum, letter) => (sum << 5) | (letter.charCodeAt(0) - 96), 0);
  for (let each = code; each < ENDINGS; each += 1 << (5 * letters.length)) risky[each] = 1;
}
