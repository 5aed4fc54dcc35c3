import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Collection, Term } from '../../models/model.ts';
import type { Declaration, ParameterSet, Setting } from '../../notation/parameters.ts';
import { resolveStage } from '../stage.ts';
import { type Query, type WeightedTerms, withTerms } from './query.ts';

export interface RewriteContext {
  /** Text as terms, by the collection's analyser. */
  analyse(text: string): string[];
  /** A term's statistics, and the collection's. A scan rewrites before it has any, and refuses these. */
  term(text: string): Pick<Term, 'documents' | 'frequency'>;
  readonly collection: Collection;
}

/** Changes a query before it is searched for. */
export interface RewriterDeclaration<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  /** Returns new text, which is analysed as the old was, or the terms to score with their weights. */
  rewrite(
    setting: Setting<P>,
    query: { text: string; terms: WeightedTerms },
    context: RewriteContext,
  ): string | WeightedTerms;
}

export interface Rewriter {
  name: string;
  declaration: RewriterDeclaration;
  setting: Setting;
}

/** Plug-ins supply them all. */
export const rewriters: readonly RewriterDeclaration[] = [];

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

/** A query with its text. It is `weighted` when its terms no longer follow from that text. */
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
    const result = declaration.rewrite(setting, { text, terms: new Map(query.terms) }, context);
    if (typeof result !== 'string') return { text, query: withTerms(query, result), weighted: true };
    if (weighted)
      throw new InputError(`${name} gives text, which would lose the weights that the query has. Apply it earlier.`);
    return { text: result, query: parse(result), weighted };
  }, first);
}
