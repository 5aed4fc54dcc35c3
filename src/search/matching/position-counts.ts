// Counts a phrase or a window in one document, given the rising positions of each of its parts.
import { seek } from './sorted-sets.ts';

/** The positions at which the parts follow one another in order. */
export function phraseStarts(positions: readonly Uint32Array[]): Uint32Array {
  return positions[0].filter((first) =>
    positions.every((own, offset) => own[seek(own, 0, first + offset)] === first + offset),
  );
}

/**
 * Terrier 5's frequency of a window: how many occurrences of the document's rarest part share a window with all the
 * other parts. No token stands for two parts, and a window that is too small for its parts is widened.
 */
export function windowCount(positions: readonly Uint32Array[], width: number): number {
  const size = Math.max(width, positions.length);
  const rarest = positions.reduce((best, own, i) => (own.length < positions[best].length ? i : best), 0);
  const others = positions.filter((_, i) => i !== rarest);
  let count = 0;
  for (const anchor of positions[rarest]) {
    // A window can be slid forward until it starts at the anchor or at another part, so only those starts are tried.
    const fitsFrom = (start: number) => fits(others, anchor, start, start + size);
    const before = (own: Uint32Array) => own.subarray(seek(own, 0, anchor - size + 1), seek(own, 0, anchor));
    if (fitsFrom(anchor) || others.some((own) => before(own).some(fitsFrom))) count++;
  }
  return count;
}

function fits(parts: readonly Uint32Array[], anchor: number, start: number, end: number): boolean {
  const taken = [anchor];
  for (const own of parts) {
    let at = seek(own, 0, start);
    while (taken.includes(own[at])) at++;
    if (!(own[at] < end)) return false;
    taken.push(own[at]);
  }
  return true;
}
