// Works out which of a query's terms are scored, and decodes their postings.
import type { Postings } from '../../index/read/postings.ts';
import type { Index, TermEntry } from '../../index/read/reader.ts';
import type { Term } from '../../models/model.ts';
import { isRepeat } from '../query/pattern.ts';
import { largestWeight, lookUpTerms, type Query, type QueryTerm, type Synonyms } from '../query/query.ts';
import { type ScoredTerm, scoredPatterns } from './operands.ts';
import { poolPostings } from './pattern-postings.ts';
import { hasTiers, tiersToRead, withinTiers } from './tiers.ts';

export type { ScoredTerm };

export interface TermOptions {
  /** Terrier's ignore.low.idf.terms: leave out terms with more occurrences than the collection has documents. */
  ignoreLowIdf?: boolean;
  /** The depth of the search, which decides how many tiers are read. An index with tiers is refused without it. */
  depth?: number;
}

/** Returns the scored terms that are not in a group of synonyms, without decoding their postings. */
export function plainTerms(index: Index, query: Query, options: TermOptions): QueryTerm[] {
  const terms = lookUpScoredTerms(index, query, options);
  const tiers = tiersOf(index, query, terms, options);
  return tiers === undefined ? terms : terms.map((term) => withinTiers(term, tiers));
}

/**
 * Returns every scored term and group of synonyms with its postings, which any number of models can then use. A caller
 * that needs only some of the postings passes its own `decode`, and is not given the query's patterns.
 */
export function scoredTerms(
  index: Index,
  query: Query,
  options: TermOptions = {},
  decode?: (term: TermEntry) => Postings,
): ScoredTerm[] {
  const largest = largestWeight(query);
  const terms = lookUpScoredTerms(index, query, options);
  const tiers = tiersOf(index, query, terms, options);
  const postingsOf = decode ?? ((term: TermEntry) => index.postings(term));
  const read = (term: TermEntry) => postingsOf(tiers === undefined ? term : withinTiers(term, tiers));
  return [
    ...terms.map((term) => ({ ...term, postings: read(term) })),
    ...query.synonyms
      .map((group) => poolSynonyms(index, group, largest, read))
      .filter((term) => isScored(index, term, options)),
    ...(decode ? [] : scoredPatterns(index, query)).filter((term) => isScored(index, term, options)),
  ];
}

export function synonymsText({ terms }: Synonyms): string {
  return `{${terms.join(' ')}}`;
}

function lookUpScoredTerms(index: Index, query: Query, options: TermOptions): QueryTerm[] {
  const largest = largestWeight(query);
  const terms = lookUpTerms(index, query.terms, largest);
  for (const { pattern, weight } of query.operands?.filter(isRepeat) ?? [])
    terms.push(...lookUpTerms(index, new Map([[pattern.text, weight]]), largest));
  return terms.filter((term) => isScored(index, term, options));
}

/** Returns how many tiers to read, or undefined if the index has none. */
function tiersOf(index: Index, query: Query, terms: readonly TermEntry[], options: TermOptions): number | undefined {
  if (!hasTiers(index)) return undefined;
  const groups = query.synonyms.map((group) => group.terms.map((text) => index.term(text)));
  const frequency = (group: TermEntry[]) => group.reduce((sum, entry) => sum + entry.frequency, 0);
  const scoredGroups = groups.filter((group) =>
    isScored(index, { documents: 1, frequency: frequency(group) }, options),
  );
  return tiersToRead(index, [...terms, ...scoredGroups.flat()], query.conditions, options.depth);
}

/** Whether a term takes part in scoring. */
export function isScored(
  { statistics }: Index,
  term: Pick<Term, 'documents' | 'frequency'>,
  { ignoreLowIdf }: TermOptions,
): boolean {
  return term.documents > 0 && !(ignoreLowIdf && term.frequency > statistics.documents);
}

/**
 * Merges synonyms into one term. Document frequencies are summed, as in Terrier, but are capped at the number of
 * documents so that idf stays defined.
 */
function poolSynonyms(index: Index, group: Synonyms, largest: number, read: (term: TermEntry) => Postings): ScoredTerm {
  const entries = group.terms.map((text) => index.term(text));
  const total = (figure: (entry: TermEntry) => number) => entries.reduce((sum, entry) => sum + figure(entry), 0);
  const { fields, documents: size } = index.statistics;
  return {
    text: synonymsText(group),
    weight: group.weight / largest,
    queryFrequency: group.weight,
    documents: Math.min(
      size,
      total((entry) => entry.documents),
    ),
    frequency: total((entry) => entry.frequency),
    fieldFrequencies: fields.map((_, field) => total((entry) => entry.fieldFrequencies[field])),
    postings: poolPostings(entries.map(read)),
  };
}
