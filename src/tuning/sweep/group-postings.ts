import type { Index } from '../../index/read/reader.ts';
import type { Term } from '../../models/model.ts';
import { CandidateScorer } from '../../search/matching/candidates.ts';
import { filterByConditions } from '../../search/matching/conditions.ts';
import { plainTerms, scoredTerms, type TermOptions } from '../../search/matching/scored-terms.ts';
import { seek, union } from '../../search/matching/sorted-sets.ts';
import { hasTiers } from '../../search/matching/tiers.ts';
import type { Query } from '../../search/query/query.ts';
import { type Column, Grouper } from './grouper.ts';
import { type DocumentRows, readRows } from './rows.ts';

/** One query's postings, grouped. */
export interface GroupedPostings {
  terms: readonly Term[];
  /**
   * The columns are the terms' frequencies. By field, they are each term's frequency in each field in turn, and then
   * the fields' lengths.
   */
  rows: DocumentRows;
  /** The row of each judged document, or -1. */
  judgedRows: Int32Array;
  documentsOf(row: number): number[];
}

/** Keeps a query's columns, and a trie in which no two documents agree, inside a kernel's memory. */
const MOST_VALUES = 40_000_000;

/** Nothing, for a query with too many postings to group, or where tiers make them depend on the depth. */
export function groupPostings(
  index: Index,
  query: Query,
  judged: readonly number[],
  options: TermOptions & { byField: boolean },
): GroupedPostings | undefined {
  if (hasTiers(index)) return undefined;
  const plain = plainTerms(index, query, options);
  const entries = [...plain, ...query.synonyms.flatMap(({ terms }) => terms.map((text) => index.term(text)))];
  const postings = entries.reduce((sum, { documents }) => sum + documents, 0);
  if (postings * (2 + index.statistics.fields.length) > MOST_VALUES) return undefined;
  const packed = !options.byField && query.synonyms.length === 0 && query.conditions.length === 0;
  let terms: readonly Term[] = plain;
  function columns(): Column[] {
    if (packed) return plain;
    const decoded = decodeColumns(index, query, options);
    terms = decoded.terms;
    return decoded.columns;
  }
  const grouper = Grouper.of(index);
  const sought = Uint32Array.from(judged).sort();
  let rows: DocumentRows;
  try {
    rows = readRows(grouper.group(columns, sought));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return {
    terms,
    rows,
    judgedRows: Int32Array.from(judged, (document) => rows.found[seek(sought, 0, document)]),
    documentsOf: (row) => grouper.documentsOf(columns, sought, rows.nodes[row]),
  };
}

function decodeColumns(index: Index, query: Query, options: TermOptions & { byField: boolean }) {
  const scored = scoredTerms(index, query, options);
  const documents = filterByConditions(
    index,
    union(scored.map(({ postings }) => postings.documents)),
    query.conditions,
  );
  const columns = scored.flatMap(({ postings }) => {
    const values = options.byField ? postings.fieldFrequencies : [postings.frequencies];
    if (query.conditions.length === 0) return values.map((each) => ({ documents: postings.documents, values: each }));
    const kept = postings.documents.map((document) => Number(documents[seek(documents, 0, document)] === document));
    const sifted = (column: Uint32Array) => column.filter((_, i) => kept[i]);
    return values.map((each) => ({ documents: sifted(postings.documents), values: sifted(each) }));
  });
  if (options.byField) {
    const candidates = new CandidateScorer(index, documents);
    columns.push(...index.statistics.fields.map((_, field) => ({ documents, values: candidates.lengths(field) })));
  }
  return { terms: scored.map(({ postings: _, ...term }) => term), columns };
}
