// Decodes the operands of a Terrier 5 query, so that they can be scored like terms.
import type { Postings } from '../../index/read/postings.ts';
import type { Index } from '../../index/read/reader.ts';
import { binomialModel } from '../../models/binomial.ts';
import { resolveModelFor } from '../../models/list.ts';
import type { AnyModel, Term } from '../../models/model.ts';
import { isRepeat, type Operand, patternText } from '../query/pattern.ts';
import { hasPatterns, largestWeight, type Query } from '../query/query.ts';
import { PatternReader } from './pattern-postings.ts';

/** A term, a group of synonyms or a pattern, with its postings decoded. */
export interface ScoredTerm extends Term {
  postings: Postings;
  /** The field whose length a plain model is given in place of the document's. */
  field?: number;
  /** The model that scores it in place of the search's. */
  model?: AnyModel;
}

/** The operands that need more than a plain term's posting list, without those that have an unknown term. */
export function scoredPatterns(index: Index, query: Query): ScoredTerm[] {
  if (!hasPatterns(query)) return [];
  const reader = new PatternReader(index);
  const largest = largestWeight(query);
  return (query.operands ?? [])
    .filter((operand) => !isRepeat(operand) && !operand.isUnscored)
    .map((operand: Operand): ScoredTerm => {
      const { pattern, weight } = operand;
      const { documents, frequency, fieldFrequencies, postings, field } = reader.read(pattern);
      const text = patternText(pattern, index.statistics.fields);
      const statistics = { documents, frequency, fieldFrequencies };
      return {
        text,
        weight: weight / largest,
        queryFrequency: weight,
        ...statistics,
        postings,
        field,
        model: modelOf(index, operand),
      };
    })
    .filter(({ documents }) => documents > 0);
}

function modelOf(index: Index, { model, binomialWindow }: Operand): AnyModel | undefined {
  if (binomialWindow !== undefined) return binomialModel(binomialWindow);
  return model === undefined ? undefined : resolveModelFor(model, index.view.contents.fields);
}
