import type { Index, TermEntry } from '../../index/read/reader.ts';
import type { Term } from '../../models/model.ts';

/** Terms and their weights, in order of first appearance. Every weight is above 0. */
export type WeightedTerms = ReadonlyMap<string, number>;

/** Hears something about the current query that the user should know. Equal notices are reported once. */
export type QueryWarn = (message: string) => void;

/** What is scored, and what a document must satisfy. Plain text has only `terms` and `stems`. */
export interface Query {
  terms: WeightedTerms;
  /** The stems of `terms` as they were typed: in order, with repeats. */
  stems: readonly string[];
  synonyms: readonly Synonyms[];
  conditions: readonly Condition[];
}

/** Distinct terms that are scored as one, with their frequencies and statistics summed. */
export interface Synonyms {
  terms: readonly string[];
  weight: number;
}

/** Something that a document must hold or, if it is excluded, must lack. It adds nothing to a score. */
export interface Condition {
  /** Any one of the terms; all of them side by side, in order; or all within `width` tokens, in any order. */
  kind: 'any' | 'phrase' | 'window';
  terms: readonly string[];
  width?: number;
  /** The number of the field that must hold the terms. */
  field?: number;
  excluded: boolean;
}

export type QueryTerm = Term & TermEntry;

/** Plain text as a query: a term's weight is how often it occurs. */
export function countTerms(terms: readonly string[]): WeightedTerms {
  const counts = new Map<string, number>();
  for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  return counts;
}

export function plainQuery(stems: readonly string[]): Query {
  return { terms: countTerms(stems), stems, synonyms: [], conditions: [] };
}

/** The largest weight in a query, by which models see all weights divided. */
export function largestWeight({ terms, synonyms }: Pick<Query, 'terms' | 'synonyms'>): number {
  let largest = 0;
  for (const weight of terms.values()) largest = Math.max(largest, weight);
  for (const { weight } of synonyms) largest = Math.max(largest, weight);
  return largest;
}

/** The query with other weighted terms. Its synonyms and conditions stay. */
export function withTerms(query: Query, terms: WeightedTerms): Query {
  return { ...query, terms };
}

/** The terms that the index holds. As in Terrier, the others still count towards the largest weight. */
export function lookUpTerms(
  index: Index,
  weights: WeightedTerms,
  largest = largestWeight({ terms: weights, synonyms: [] }),
): QueryTerm[] {
  const terms: QueryTerm[] = [];
  for (const [text, queryFrequency] of weights) {
    const { documents, frequency, fieldFrequencies, lists } = index.term(text);
    if (documents > 0)
      terms.push({
        text,
        weight: queryFrequency / largest,
        queryFrequency,
        documents,
        frequency,
        fieldFrequencies,
        lists,
      });
  }
  return terms;
}
