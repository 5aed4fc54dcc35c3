// The interface that an expansion method implements, and the parameters that the methods share.
import type { Collection } from '../../models/model.ts';
import {
  type Declaration,
  logScale,
  type NumberParameter,
  type ParameterSet,
  type Setting,
} from '../../notation/parameters.ts';
import type { WeightedTerms } from '../query/query.ts';
import type { Feedback } from './feedback.ts';

/** The query that is to be expanded. */
export interface OriginalQuery {
  weights: WeightedTerms;
  /** Whether the collection holds a term. */
  isKnown(term: string): boolean;
  /** The term that a name in `weights` stands for. Synonyms and patterns stand for none. */
  termOf(name: string): string | undefined;
  /** The number of the first document that holds a term. */
  firstDocument(term: string): number;
}

type ExpansionParameters = ParameterSet & { documents: NumberParameter };

/** A way to make a new query from the best documents of a first pass. */
export interface ExpansionDeclaration<P extends ExpansionParameters = ExpansionParameters> extends Declaration<P> {
  source: string;
  /** Returns the whole new query, original terms first, with every weight above 0. `feedback` is never empty. */
  weigh(setting: Setting<P>, query: OriginalQuery, feedback: Feedback, collection: Collection): WeightedTerms;
}

/** An expansion at one setting. */
export interface Expansion {
  name: string;
  declaration: ExpansionDeclaration;
  setting: Setting<ExpansionParameters>;
}

export function defineExpansion<const P extends ExpansionParameters>(
  declaration: ExpansionDeclaration<P>,
): ExpansionDeclaration<P> {
  return declaration;
}

export function documentsParameter(count: number): NumberParameter {
  const about = 'how many of the best documents give feedback';
  return { default: count, min: 1, max: 10_000, integer: true, search: logScale(2, 30), about };
}

export const termsParameter: NumberParameter = {
  default: 10,
  min: 0,
  max: 10_000,
  integer: true,
  search: logScale(5, 80),
  about: 'how many terms to take from them',
};
