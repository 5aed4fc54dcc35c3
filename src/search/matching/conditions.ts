import { readPositions } from '../../index/read/postings.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Condition } from '../query/query.ts';
import { filterByMembership, seek, union } from './sorted-sets.ts';

/** Those of the documents, given in rising order, that meet every condition. */
export function filterByConditions(
  index: Index,
  documents: Uint32Array,
  conditions: readonly Condition[],
): Uint32Array {
  let kept = documents;
  for (const condition of conditions) {
    if (kept.length === 0) break;
    const holding = holdingPattern(index, kept, condition);
    kept = condition.excluded ? filterByMembership(kept, holding, 'others') : holding;
  }
  return kept;
}

/** A condition in the query language. */
export function conditionText({ statistics }: Index, { kind, terms, width, field, excluded }: Condition): string {
  const words = terms.join(' ');
  const patterns = {
    any: terms.length > 1 ? `{${words}}` : words,
    phrase: `"${words}"`,
    window: `"${words}"~${width}`,
  };
  return `${excluded ? '-' : '+'}${field === undefined ? '' : `${statistics.fields[field].name}:`}${patterns[kind]}`;
}

function holdingPattern(index: Index, among: Uint32Array, { kind, terms, width = 0, field }: Condition): Uint32Array {
  const distinct = [...new Set(terms)];
  const entries = distinct.map((text) => index.term(text));
  const lists = entries.map((entry) => index.postings(entry));
  const holders = lists.map(({ documents, fieldFrequencies }) =>
    field === undefined ? documents : documents.filter((_, i) => fieldFrequencies[field][i] > 0),
  );
  if (kind === 'any') return filterByMembership(among, union(holders), 'shared');
  const holdingAll = holders.reduce((kept, each) => filterByMembership(kept, each, 'shared'), among);
  if (holdingAll.length === 0) return holdingAll;
  const cursors = lists.map(({ documents, frequencies }, i) =>
    positionCursor(documents, frequencies, readPositions(entries[i].lists, frequencies)),
  );
  const order = terms.map((text) => distinct.indexOf(text));
  const needed = distinct.map((text) => terms.filter((other) => other === text).length);
  return holdingAll.filter((document) => {
    const positions = cursors.map((positionsIn) => positionsIn(document));
    return kind === 'phrase' ? hasPhrase(positions, order) : hasWindow(positions, needed, width);
  });
}

/** Gives a term's positions in documents that hold it, asked for in rising order. */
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

/** A window that holds each term as often as needed can be slid until it starts at one of them. */
function hasWindow(positions: readonly Uint32Array[], needed: readonly number[], width: number): boolean {
  const fitsFrom = (first: number) =>
    positions.every((own, i) => own[seek(own, 0, first) + needed[i] - 1] < first + width);
  return positions.some((own) => own.some(fitsFrom));
}
