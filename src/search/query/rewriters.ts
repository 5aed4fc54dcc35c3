// Query rewriters change a query's text or term weights, or add phrases to it, before the first pass.
import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Collection, Term } from '../../models/model.ts';
import type { Declaration, ParameterSet, Setting } from '../../notation/parameters.ts';
import { resolveStage } from '../stage.ts';
import { terrierSdm } from './dependence.ts';
import type { Operand } from './pattern.ts';
import { type Query, type WeightedTerms, withTerms } from './query.ts';

export interface RewriteContext {
  /** Analyses text with the collection's analyser. */
  analyse(text: string): string[];
  /** Returns a term's statistics. During a scan this and `collection` throw, because nothing has been counted yet. */
  term(text: string): Pick<Term, 'documents' | 'frequency'>;
  readonly collection: Collection;
}

/** Changes a query before it is searched for. */
export interface RewriterDeclaration<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  /** Returns new text, which is analysed as the old was, or the terms to score with their weights. */
  rewrite?(
    setting: Setting<P>,
    query: { text: string; terms: WeightedTerms },
    context: RewriteContext,
  ): string | WeightedTerms;
  /** Declared in place of `rewrite` by a built-in rewriter that adds phrases and windows to the parsed query. */
  addOperands?(setting: Setting<P>, query: Query, isKnown: (term: string) => boolean): Operand[];
}

export interface Rewriter {
  name: string;
  declaration: RewriterDeclaration;
  setting: Setting;
}

/** Plug-ins add theirs to this list. */
export const rewriters: readonly RewriterDeclaration[] = [terrierSdm];

export function resolveRewriter(notation: string): Rewriter {
  return resolveStage('query rewriter', rewriters, notation);
}

export function contextOf(index: Index): RewriteContext {
  return {
    analyse: (text) => index.analyser.terms(text),
    term(text) {
      const { documents, frequency } = index.term(text);
      return { documents, frequency };
    },
    collection: index.statistics,
  };
}

export function withOperands(chosen: readonly Rewriter[], query: Query, context: RewriteContext): Query {
  const isKnown = (term: string) => context.term(term).documents > 0;
  const added = chosen.flatMap(({ declaration, setting }) => declaration.addOperands?.(setting, query, isKnown) ?? []);
  return added.length === 0 ? query : { ...query, operands: [...(query.operands ?? []), ...added] };
}

/** A query between rewriters. `weighted` is true once its terms can no longer be derived from its text. */
export interface QueryDraft {
  text: string;
  query: Query;
  weighted: boolean;
}

export function rewriteQuery(
  chosen: readonly Rewriter[],
  first: QueryDraft,
  parse: (text: string) => Query,
  context: RewriteContext,
): QueryDraft {
  return chosen.reduce(({ text, query, weighted }, { name, declaration, setting }): QueryDraft => {
    if (!declaration.rewrite) return { text, query, weighted };
    const result = declaration.rewrite(setting, { text, terms: new Map(query.terms) }, context);
    if (typeof result !== 'string') return { text, query: withTerms(query, result), weighted: true };
    if (weighted)
      throw new InputError(`${name} returns text, which would discard the query's term weights. Apply it earlier.`);
    return { text: result, query: parse(result), weighted };
  }, first);
}
