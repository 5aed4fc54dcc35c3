// Adds lists of partial scores exactly, so that the result does not depend on how terms were split among partitions.
import type { IndexRanking } from '../ranking.ts';

interface Sums extends IndexRanking {
  size: number;
  remainders?: Float64Array;
}

const WINDOW = 1 << 14;
const END = 0x7fffffff;

/** Whole parts and fractions are summed separately, so that neither sum is ever rounded. */
const wholes = new Float64Array(WINDOW);
const fractions = new Float64Array(WINDOW);
const present = new Int32Array(WINDOW / 32);

/**
 * Sums lists whose documents rise and whose scores are multiples of 2^-32. The first list returned has every document,
 * with the double nearest to its sum. A sum above 2^21 may not fit in a double exactly, and a second list then holds
 * the remainders.
 */
export function sumScoreLists(lists: readonly IndexRanking[]): IndexRanking[] {
  if (lists.length === 1) return [...lists];
  const most = lists.reduce((sum, list) => sum + list.documents.length, 0);
  const sums: Sums = { documents: new Uint32Array(most), scores: new Float64Array(most), size: 0 };
  const places = lists.map(() => 0);
  for (;;) {
    const start = lists.reduce((least, list, i) => Math.min(least, list.documents[places[i]] ?? END), END) | 0;
    if (start === END) break;
    for (const [i, list] of lists.entries()) places[i] = addWindow(list, places[i], start);
    takeWindow(sums, start);
  }
  const { documents, scores, remainders, size } = sums;
  const columns = remainders ? [scores, remainders] : [scores];
  return columns.map((column) => ({ documents: documents.subarray(0, size), scores: column.subarray(0, size) }));
}

/** Appends the window's sums to `sums` in document order, and clears the window. */
function takeWindow(sums: Sums, start: number): void {
  const { documents, scores } = sums;
  let { size } = sums;
  for (let word = 0; word < present.length; present[word++] = 0) {
    for (let bits = present[word]; bits !== 0; bits &= bits - 1) {
      const at = 32 * word + 31 - Math.clz32(bits & -bits);
      const score = wholes[at] + fractions[at];
      const remainder = wholes[at] - score + fractions[at];
      wholes[at] = fractions[at] = 0;
      if (remainder !== 0) {
        sums.remainders ??= new Float64Array(scores.length);
        sums.remainders[size] = remainder;
      }
      documents[size] = start + at;
      scores[size++] = score;
    }
  }
  sums.size = size;
}

/** Adds the list's scores that fall in the window, and returns the position of its first document beyond it. */
function addWindow({ documents, scores }: IndexRanking, from: number, start: number): number {
  let i = from;
  for (; i < documents.length && documents[i] - start < WINDOW; i++) {
    const at = documents[i] - start;
    const whole = Math.floor(scores[i]);
    wholes[at] += whole;
    fractions[at] += scores[i] - whole;
    present[at >> 5] |= 1 << at;
  }
  return i;
}
