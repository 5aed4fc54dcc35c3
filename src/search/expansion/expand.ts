// Query expansion by pseudo-relevance feedback: the best documents of a first pass supply new terms and weights for a
// second pass. Each method is a declaration in a file of its own, and list.ts names them all.
import { readPostings } from '../../index/read/postings.ts';
import type { Index } from '../../index/read/reader.ts';
import { isRepeat } from '../query/pattern.ts';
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
  const { operands = [], synonyms } = query;
  const repeats = new Map(
    operands.map((each, i) => [groupName(synonyms.length + i), isRepeat(each) ? each.pattern.text : undefined]),
  );
  const original = {
    weights,
    isKnown: (name: string) => isKnown(repeats.get(name) ?? name),
    termOf: (name: string) => (query.terms.has(name) ? name : repeats.get(name)),
    firstDocument: (term: string) => readPostings(index.term(term).lists, index.statistics.fields.length).documents[0],
  };
  const taken = feedback.length > setting.documents ? feedback.slice(0, setting.documents) : feedback;
  return withWeights(query, declaration.weigh(setting, original, taken, index.statistics));
}

/** Returns the weights of all terms. Each group of synonyms and each operand is one term, named `{1}`, `{2}` and so on. */
export function weightsOf({ terms, synonyms, operands = [] }: Query): WeightedTerms {
  const groups = [...synonyms, ...operands];
  if (groups.length === 0) return terms;
  return new Map([...terms, ...groups.map(({ weight }, i) => [groupName(i), weight] as const)]);
}

/** The inverse of `weightsOf`. The query's conditions are kept. */
export function withWeights(query: Query, weights: WeightedTerms): Query {
  const { synonyms, operands } = query;
  if (synonyms.length === 0 && !operands?.length) return { ...query, terms: weights };
  const terms = new Map(weights);
  for (let i = 0; i < synonyms.length + (operands?.length ?? 0); i++) terms.delete(groupName(i));
  const reweigh = <T>(groups: readonly T[], first: number) =>
    groups
      .map((group, i) => ({ ...group, weight: weights.get(groupName(first + i)) ?? 0 }))
      .filter(({ weight }) => weight > 0);
  return { ...query, terms, synonyms: reweigh(synonyms, 0), operands: operands && reweigh(operands, synonyms.length) };
}

function groupName(place: number): string {
  return `{${place + 1}}`;
}
