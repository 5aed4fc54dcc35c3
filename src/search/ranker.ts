// The ranker takes one query from its text to its ranking: parse and rewrite it, expand it from a first pass, match it,
// and re-rank by proximity.
import { splitExpanded } from '../formats/topics/expanded-text.ts';
import { hasLostPostings } from '../index/pruning/settings.ts';
import type { Index } from '../index/read/reader.ts';
import { DocumentVectors } from '../index/vectors/reader.ts';
import type { AnyModel } from '../models/model.ts';
import type { Expansion } from './expansion/declaration.ts';
import { expandQuery, withWeights } from './expansion/expand.ts';
import { type Feedback, gatherFeedback } from './expansion/feedback.ts';
import { resolveExpansion } from './expansion/list.ts';
import { match, openModel, parseQuery } from './matching/match.ts';
import { Searcher } from './matching/searcher.ts';
import type { StrategyName } from './matching/strategies.ts';
import { hasTiers } from './matching/tiers.ts';
import type { MatchingSettings } from './options.ts';
import { PairCounter } from './proximity/count-pairs.ts';
import type { Proximity } from './proximity/declaration.ts';
import { resolveProximity } from './proximity/list.ts';
import { rescore } from './proximity/rescore.ts';
import type { Query, QueryWarn } from './query/query.ts';
import { contextOf, type Rewriter, resolveRewriter, rewriteQuery } from './query/rewriters.ts';
import type { IndexRanking } from './ranking.ts';

/**
 * Everything that determines a ranking, apart from the index and the query. It is plain JSON, with stages in the
 * notation.
 */
export interface RankingSettings extends Partial<MatchingSettings> {
  model: string;
  depth: number;
  /** Plug-ins' query rewriters, applied in order before the first pass. */
  rewrite?: string[];
  expand?: string;
  /** Applied in order to the model's best `depth`, in both passes of an expansion. */
  proximity?: string[];
  /** Affects only speed, never the ranking. */
  strategy?: StrategyName;
}

/**
 * With proximity or tiers, the best documents depend on the depth. The first pass of an expansion goes at least this
 * deep, so that a run with a small k gets the same feedback as one with the usual k.
 */
const LEAST_FEEDBACK_POOL = 1000;

/** Checks the settings against the index, before any query is run. `cache` holds a read-only index's vectors. */
export function openRanker(index: Index, settings: RankingSettings, cache?: string): Ranker {
  return new Ranker(index, settings, cache);
}

/** `rank` performs all the steps. They are also separate methods, for callers that cache or inspect them. */
export class Ranker {
  /** The settings in the notation, which is the default tag of a run. */
  readonly name: string;
  readonly model: AnyModel;
  readonly rewriters: readonly Rewriter[];
  readonly proximities: readonly Proximity[];
  readonly expansion: Expansion | undefined;

  constructor(
    private readonly index: Index,
    private readonly settings: RankingSettings,
    private readonly cache?: string,
  ) {
    const { model, proximity = [], expand, querySyntax, ignoreLowIdf } = settings;
    this.model = openModel(index, model);
    index.analyser.openFilters();
    this.rewriters = (settings.rewrite ?? []).map(resolveRewriter);
    this.proximities = proximity.map((each) => resolveProximity(each, index));
    this.expansion = expand === undefined ? undefined : resolveExpansion(expand);
    const stages = [this.model, ...this.rewriters, ...this.proximities, this.expansion].map((stage) => stage?.name);
    const switches = [querySyntax === 'terrier' && 'terrier-syntax', ignoreLowIdf && 'ignore-low-idf'];
    this.name = [...stages, ...switches].filter(Boolean).join('+');
  }

  rank(text: string, warn: QueryWarn): IndexRanking {
    return this.search(this.expand(this.parse(text, warn), warn), warn);
  }

  parse(text: string, warn: QueryWarn): Query {
    const { original, weights } = splitExpanded(text);
    if (weights && this.expansion) warn('the query is already expanded, and is now expanded a second time');
    const parse = (words: string) => parseQuery(this.index, words, this.settings.querySyntax ?? 'plain', warn);
    const typed = parse(original);
    const draft = { text: original, query: weights ? withWeights(typed, weights) : typed, weighted: !!weights };
    const { query } = rewriteQuery(this.rewriters, draft, parse, contextOf(this.index));
    const needsAllPostings = this.expansion || this.proximities.length > 0 || query.conditions.length > 0;
    if (needsAllPostings && hasLostPostings(this.index.view.contents))
      warn('the index is pruned, so expansion, proximity and query operators see only the postings that it kept');
    return query;
  }

  /** Returns the expanded query, or the query itself if there is no expansion. */
  expand(query: Query, warn: QueryWarn): Query {
    const { expansion } = this;
    if (!expansion) return query;
    return expandQuery(this.index, expansion, query, this.feedback(query, expansion.setting.documents, warn));
  }

  /** The best documents of a first pass, with their terms. */
  feedback(query: Query, documents: number, warn: QueryWarn): Feedback {
    const deep = this.proximities.length > 0 || hasTiers(this.index);
    const pool = deep ? Math.max(LEAST_FEEDBACK_POOL, this.settings.depth) : 0;
    const ranking = this.search(query, warn, Math.max(documents, pool));
    return gatherFeedback(DocumentVectors.of(this.index, this.cache), ranking, documents);
  }

  /** One pass: the model's best documents, re-ranked by proximity. */
  search(query: Query, warn: QueryWarn, depth = this.settings.depth): IndexRanking {
    const { index } = this;
    const { ignoreLowIdf, strategy } = this.settings;
    const ranking = match(index, query, this.model, { depth, ignoreLowIdf, strategy }, warn);
    if (this.proximities.length === 0 || ranking.documents.length === 0) return ranking;
    const counter = new PairCounter(index, query, ranking.documents, { ignoreLowIdf });
    let { scores } = ranking;
    for (const proximity of this.proximities) {
      const counts = counter.count(proximity.declaration.countings(proximity.setting));
      scores = rescore(proximity, counts, scores, index.statistics, warn);
    }
    return Searcher.of(index).rank({ documents: ranking.documents, scores }, depth);
  }
}
