// This folder turns a ranking of an index's documents into a topic's results. This file leaves out unwanted documents,
// replaces passages by their documents, and orders what is left.
import { compareUtf8 } from '../../base/byte-order.ts';
import { normalForm } from '../../base/spellings.ts';
import type { Ranking } from '../../formats/runs/topic.ts';
import type { Topic } from '../../formats/topics/read.ts';

export interface SearchTopic extends Topic {
  /** The docnos that `excludeDocs` lists for this topic, in Unicode normal form. */
  excluded?: readonly string[];
}

export interface SelectionSettings {
  removeQuery?: boolean;
  /** A file, which `withExclusions` reads into the topics before any of them is ranked. */
  excludeDocs?: string;
  /** The delimiter between a document's id and a passage's number. */
  bestPassage?: string;
}

/** What is done with one topic's ranking. */
export interface Selection {
  /** The docnos to leave out, in Unicode normal form. Each may name a passage or a whole document. */
  unwanted?: ReadonlySet<string>;
  delimiter?: string;
  /** Scores are compared as 32-bit floats, and ties go by docno ascending. */
  anseriniOrder?: boolean;
}

export interface Result {
  /** The position in the ranking that the result was selected from. */
  place: number;
  docno: string;
  score: number;
}

export function selects({ removeQuery, excludeDocs, bestPassage }: SelectionSettings): boolean {
  return !!removeQuery || excludeDocs !== undefined || bestPassage !== undefined;
}

export function selectionFor(
  { id, excluded = [] }: Omit<SearchTopic, 'text'>,
  { removeQuery, bestPassage }: SelectionSettings,
): Selection {
  return { unwanted: new Set(removeQuery ? [normalForm(id), ...excluded] : excluded), delimiter: bestPassage };
}

/** Returns the wanted results in their final order. The ranking must be by score descending. */
export function selectResults(
  { docnos, scores }: Ranking,
  { unwanted, delimiter, anseriniOrder }: Selection,
): Result[] {
  const results: Result[] = [];
  const taken = new Set<string>();
  for (let place = 0; place < docnos.length; place++) {
    const docno = delimiter === undefined ? docnos[place] : documentOf(docnos[place], delimiter);
    if (unwanted?.size && (unwanted.has(normalForm(docno)) || unwanted.has(normalForm(docnos[place])))) continue;
    if (delimiter !== undefined && taken.size === taken.add(docno).size) continue;
    results.push({ place, docno, score: anseriniOrder ? Math.fround(scores[place]) : scores[place] });
  }
  const direction = anseriniOrder ? 1 : -1;
  return results.sort((a, b) => b.score - a.score || direction * compareUtf8(a.docno, b.docno));
}

/** The id of a passage's document. A docno that does not end in the delimiter and a number is a document by itself. */
export function documentOf(docno: string, delimiter: string): string {
  const at = docno.lastIndexOf(delimiter);
  return at > 0 && /^\d+$/.test(docno.slice(at + delimiter.length)) ? docno.slice(0, at) : docno;
}
