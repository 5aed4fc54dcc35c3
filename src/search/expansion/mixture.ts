// Helpers with which RM3 and Rocchio mix feedback terms into the original query.
import { sumOf } from '../../base/math/sum.ts';
import type { NumberParameter } from '../../notation/parameters.ts';
import type { WeightedTerms } from '../query/query.ts';
import type { ExpansionTerm } from './best-terms.ts';
import type { OriginalQuery } from './declaration.ts';

export const maxShare: NumberParameter = {
  default: 1,
  above: 0,
  max: 1,
  about: "take no term that is in more than this share of the collection's documents",
};

export function knownWeights({ weights, isKnown }: OriginalQuery): WeightedTerms {
  const known = new Map<string, number>();
  for (const [term, weight] of weights) if (isKnown(term)) known.set(term, weight);
  return known;
}

/**
 * A weighted sum of the query and the chosen terms, scaled to the query's total weight. That keeps the scores of query
 * likelihood on the scale that SDM's weights assume.
 */
export function mix(
  query: WeightedTerms,
  queryFactor: number,
  chosen: readonly ExpansionTerm[],
  factor: number,
): WeightedTerms {
  if (chosen.length === 0 || factor === 0) return query;
  const mixed = new Map<string, number>();
  for (const [term, weight] of query) mixed.set(term, queryFactor * weight);
  for (const { term, weight } of chosen) mixed.set(term.text, (mixed.get(term.text) ?? 0) + factor * weight);
  const scale = (sumOf(query.values()) || 1) / sumOf(mixed.values());
  for (const [term, weight] of mixed) {
    if (scale * weight > 0) mixed.set(term, scale * weight);
    else mixed.delete(term);
  }
  return mixed;
}
