// In collections such as ArguAna the queries are documents too, and a query that retrieves itself lowers every measure.
import type { Index } from '../../index/read/reader.ts';
import type { QueryWarn } from '../query/query.ts';
import { docnosOf, type Results } from './fill.ts';

export const OWN_DOCUMENT_RANKS = 10;

/**
 * Warns if a top result has the topic's id. Where topics and documents are both numbered, ids also meet by chance, so
 * only the first result counts.
 */
export function warnOfOwnDocument(index: Index, id: string, results: Results, warn: QueryWarn): void {
  if (docnosOf(index, results, /^\d+$/.test(id) ? 1 : OWN_DOCUMENT_RANKS).includes(id))
    warn("a query retrieves the document that has its own id. If that is the query's own text, add --remove-query");
}
