// The steps of pruning that work on one posting list. Each clears or changes the marks of the list's postings.
import type { LoadedList } from './list-loader.ts';

/** What a term adds to the score of a document that holds it. */
export type Contribution = (tf: number, length: number) => number;

/** The last posting that --keep keeps, when postings are sorted by descending score, then term, then document. */
export interface PruningCutoff {
  score: number;
  /** Bytes, as Latin-1. */
  term: string;
  document: number;
}

/** Keeps the `count` postings with the highest tf. Ties go to the shorter document, and then to the earlier one. */
export function keepChampions({ frequencies, lengths, marks }: LoadedList, count: number): void {
  if (marks.length <= count) return;
  const leastTf = frequencies.slice().sort()[marks.length - count];
  let places = count;
  for (let i = 0; i < marks.length; i++) if (frequencies[i] > leastTf) places--;
  const tied = lengths.filter((_, i) => frequencies[i] === leastTf).sort();
  const longest = tied[places - 1];
  places -= tied.indexOf(longest);
  for (let i = 0; i < marks.length; i++) {
    if (frequencies[i] !== leastTf) marks[i] = Number(frequencies[i] > leastTf);
    else marks[i] = Number(lengths[i] < longest || (lengths[i] === longest && places-- > 0));
  }
}

/** Clears the postings that sort after the cut-off. */
export function keepUpToCut(list: LoadedList, term: string, contribution: Contribution, cut: PruningCutoff): void {
  const { documents, frequencies, lengths, marks } = list;
  const lastTie = term === cut.term ? cut.document : term < cut.term ? Number.POSITIVE_INFINITY : -1;
  for (let i = 0; i < marks.length; i++) {
    if (marks[i] === 0) continue;
    const score = contribution(frequencies[i], lengths[i]);
    if (score < cut.score || (score === cut.score && documents[i] > lastTie)) marks[i] = 0;
  }
}

/** Gives each kept posting of the documents from `first` up to `end` its tier, and clears the others. */
export function markTiers(list: LoadedList, tiers: readonly number[], first: number, end: number): void {
  const { documents, frequencies, marks } = list;
  for (let i = 0; i < marks.length; i++) {
    if (documents[i] < first || documents[i] >= end) marks[i] = 0;
    if (marks[i] === 0) continue;
    for (let tier = 0; tier < tiers.length && frequencies[i] < tiers[tier]; tier++) marks[i]++;
  }
}
