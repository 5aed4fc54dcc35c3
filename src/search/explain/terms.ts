// Breaks a document's score down by query term.
import type { Index } from '../../index/read/reader.ts';
import type { AnyModel } from '../../models/model.ts';
import type { CandidateScorer } from '../matching/candidates.ts';
import { type ScoredTerm, scoredTerms, synonymsText } from '../matching/scored-terms.ts';
import { seek } from '../matching/sorted-sets.ts';
import { patternText } from '../query/pattern.ts';
import type { Query } from '../query/query.ts';

export interface TermExplanation {
  /** The analysed term. A group of synonyms is written in braces. */
  term: string;
  /** Its weight in the query, after any expansion. */
  weight: number;
  /** Whether expansion added it. */
  added: boolean;
  /** Its frequency in the document, and in each of its fields. */
  tf: number;
  fieldTfs: number[];
  /** How many documents hold it, and how often it occurs in them. */
  documents: number;
  frequency: number;
  score: number;
  /** Why it is not scored. */
  leftOut?: 'not in the index' | 'low idf' | 'in a tier that is not read';
}

/** Explains each term of `query` for the single document in `candidate`. `typed` is the query before expansion. */
export function explainTerms(
  index: Index,
  candidate: CandidateScorer,
  { typed, query, scored }: { typed: Query; query: Query; scored: readonly ScoredTerm[] },
  model: AnyModel,
): TermExplanation[] {
  const known = new Map(
    scoredTerms(index, query, { depth: Number.POSITIVE_INFINITY }).map((term) => [term.text, term]),
  );
  // One text can be scored more than once, so each row takes its own term from this list.
  const unexplained = [...scored];
  const [document] = candidate.documents;
  const weights = [
    ...query.terms,
    ...query.synonyms.map((group) => [synonymsText(group), group.weight] as const),
    ...(query.operands ?? [])
      .filter(({ isUnscored }) => !isUnscored)
      .map(({ pattern, weight }) => [patternText(pattern, index.statistics.fields), weight] as const),
  ];
  return weights.map(([text, weight]) => {
    const term = known.get(text);
    const at = term ? seek(term.postings.documents, 0, document) : 0;
    const held = term?.postings.documents[at] === document ? term.postings : undefined;
    const score = new Float64Array(1);
    const place = unexplained.findIndex((each) => each.text === text && each.queryFrequency === weight);
    const read = place < 0 ? undefined : unexplained.splice(place, 1)[0];
    if (read) candidate.addTerm(score, read, model);
    const unread = held && !read?.postings.documents.includes(document) ? 'in a tier that is not read' : undefined;
    const fault = term ? 'low idf' : 'not in the index';
    return {
      term: text,
      weight,
      added: query.terms.has(text) && !typed.terms.has(text),
      tf: held?.frequencies[at] ?? 0,
      fieldTfs: index.statistics.fields.map((_, field) => held?.fieldFrequencies[field]?.[at] ?? 0),
      documents: term?.documents ?? 0,
      frequency: term?.frequency ?? 0,
      score: score[0],
      leftOut: read ? unread : fault,
    };
  });
}
