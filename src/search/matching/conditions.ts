// Filters documents by a query's required and excluded terms, fields, phrases and windows.
import { readPositions } from '../../index/read/postings.ts';
import type { Index } from '../../index/read/reader.ts';
import { patternText } from '../query/pattern.ts';
import type { Condition } from '../query/query.ts';
import { PatternReader } from './pattern-postings.ts';
import { filterByMembership, seek, union } from './sorted-sets.ts';

/** Returns the documents that meet every condition. They must be given in rising order. */
export function filterByConditions(
  index: Index,
  documents: Uint32Array,
  conditions: readonly Condition[],
): Uint32Array {
  let kept = documents;
  for (const condition of conditions) {
    if (kept.length === 0) break;
    const matching = documentsWithPattern(index, kept, condition);
    kept = condition.excluded ? filterByMembership(kept, matching, 'others') : matching;
  }
  return kept;
}

/** Writes a condition in the query language. */
export function conditionText(
  { statistics }: Index,
  { kind, terms, width, field, excluded, pattern }: Condition,
): string {
  if (pattern) return `${excluded ? '-' : '+'}${patternText(pattern, statistics.fields)}`;
  const words = terms.join(' ');
  const patterns = {
    any: terms.length > 1 ? `{${words}}` : words,
    phrase: `"${words}"`,
    window: `"${words}"~${width}`,
  };
  return `${excluded ? '-' : '+'}${field === undefined ? '' : `${statistics.fields[field].name}:`}${patterns[kind]}`;
}

function documentsWithPattern(
  index: Index,
  among: Uint32Array,
  { kind, terms, width = 0, field, pattern }: Condition,
): Uint32Array {
  if (pattern) return filterByMembership(among, new PatternReader(index).read(pattern).postings.documents, 'shared');
  const distinct = [...new Set(terms)];
  const entries = distinct.map((text) => index.term(text));
  const lists = entries.map((entry) => index.postings(entry));
  const containing = lists.map(({ documents, fieldFrequencies }) =>
    field === undefined ? documents : documents.filter((_, i) => fieldFrequencies[field][i] > 0),
  );
  if (kind === 'any') return filterByMembership(among, union(containing), 'shared');
  const withAllTerms = containing.reduce((kept, each) => filterByMembership(kept, each, 'shared'), among);
  if (withAllTerms.length === 0) return withAllTerms;
  const cursors = lists.map(({ documents, frequencies }, i) =>
    positionCursor(documents, frequencies, readPositions(entries[i].lists, frequencies)),
  );
  const order = terms.map((text) => distinct.indexOf(text));
  const needed = distinct.map((text) => terms.filter((other) => other === text).length);
  return withAllTerms.filter((document) => {
    const positions = cursors.map((positionsIn) => positionsIn(document));
    return kind === 'phrase' ? hasPhrase(positions, order) : hasWindow(positions, needed, width);
  });
}

/**
 * Returns a function from a document to the term's positions in it. Call it with rising documents that hold the term.
 */
function positionCursor(documents: Uint32Array, frequencies: Uint32Array, positions: Uint32Array) {
  let at = 0;
  let start = 0;
  return (document: number) => {
    while (documents[at] < document) start += frequencies[at++];
    return positions.subarray(start, start + frequencies[at]);
  };
}

function hasPhrase(positions: readonly Uint32Array[], order: readonly number[]): boolean {
  return positions[order[0]].some((first) =>
    order.every((term, offset) => positions[term][seek(positions[term], 0, first + offset)] === first + offset),
  );
}

/**
 * Any window that holds enough of each term can be slid until it starts at one of them, so only those starts are tried.
 */
function hasWindow(positions: readonly Uint32Array[], needed: readonly number[], width: number): boolean {
  const fitsFrom = (first: number) =>
    positions.every((own, i) => own[seek(own, 0, first) + needed[i] - 1] < first + width);
  return positions.some((own) => own.some(fitsFrom));
}
