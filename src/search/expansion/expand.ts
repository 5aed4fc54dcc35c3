// Query expansion by pseudo-relevance feedback: the best documents of a first pass supply new terms and weights for a
// second pass. Each method is a declaration in a file of its own, and list.ts names them all.
import type { Index } from '../../index/read/reader.ts';
import type { Query, WeightedTerms } from '../query/query.ts';
import type { Expansion } from './declaration.ts';
import type { Feedback } from './feedback.ts';

/** Returns the expanded query. `feedback` may hold more documents than the setting uses. */
export function expandQuery(
  index: Pick<Index, 'term' | 'statistics'>,
  { declaration, setting }: Expansion,
  query: Query,
  feedback: Feedback,
): Query {
  if (feedback.length === 0) return query;
  const weights = weightsOf(query);
  const isKnown = (term: string) => !query.terms.has(term) || index.term(term).documents > 0;
  const taken = feedback.length > setting.documents ? feedback.slice(0, setting.documents) : feedback;
  return withWeights(query, declaration.weigh(setting, { weights, isKnown }, taken, index.statistics));
}

/** Returns the weights of all terms. Each group of synonyms appears as one term, named `{1}`, `{2}` and so on. */
export function weightsOf({ terms, synonyms }: Query): WeightedTerms {
  if (synonyms.length === 0) return terms;
  return new Map([...terms, ...synonyms.map(({ weight }, i) => [groupName(i), weight] as const)]);
}

/** The inverse of `weightsOf`. The query's conditions are kept. */
export function withWeights(query: Query, weights: WeightedTerms): Query {
  if (query.synonyms.length === 0) return { ...query, terms: weights };
  const terms = new Map(weights);
  for (const i of query.synonyms.keys()) terms.delete(groupName(i));
  const synonyms = query.synonyms.map((group, i) => ({ ...group, weight: weights.get(groupName(i)) ?? 0 }));
  return { ...query, terms, synonyms: synonyms.filter(({ weight }) => weight > 0) };
}

function groupName(place: number): string {
  return `{${place + 1}}`;
}
