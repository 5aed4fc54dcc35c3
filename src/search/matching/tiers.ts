// Decides how many tiers of a tiered index a query reads. A lower tier is read only while fewer than k documents have
// been found, so the answer depends on the query and on k, but not on the model.
import { InputError } from '../../base/errors.ts';
import type { Index, TermEntry } from '../../index/read/reader.ts';
import type { Condition } from '../query/query.ts';
import { filterByConditions } from './conditions.ts';
import { union } from './sorted-sets.ts';

export function hasTiers(index: Index): boolean {
  return index.view.contents.pruning?.tiers !== undefined;
}

/** Returns how many tiers a search for `depth` documents reads. `terms` must include every term that it scores. */
export function tiersToRead(
  index: Index,
  terms: readonly TermEntry[],
  conditions: readonly Condition[],
  depth: number | undefined,
): number {
  const count = 1 + (index.view.contents.pruning?.tiers?.length ?? 0);
  if (depth === undefined) {
    const cause =
      'this index has tiers, so scores depend on the depth of a search, but this step scores documents without searching. Use an index without --tiers.';
    throw new InputError(cause, { file: index.view.folder });
  }
  for (let tiers = 1; tiers < count; tiers++) {
    const read = terms.map((term) => withinTiers(term, tiers));
    const sizes = read.map(({ lists }) => lists.reduce((sum, list) => sum + list.documents, 0));
    if (conditions.length === 0 && sizes.some((size) => size >= depth)) return tiers;
    if (sizes.reduce((sum, size) => sum + size, 0) < depth) continue;
    const found = union(read.map((term) => index.postings(term).documents));
    if (filterByConditions(index, found, conditions).length >= depth) return tiers;
  }
  return count;
}

/** Restricts a term to the posting lists of its first `tiers` tiers. Its statistics do not change. */
export function withinTiers<T extends TermEntry>(term: T, tiers: number): T {
  return { ...term, lists: term.lists.filter(({ tier }) => tier < tiers) };
}
