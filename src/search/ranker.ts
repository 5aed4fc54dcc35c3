// The ranker takes one query from its text to its ranking: parse and rewrite it, expand it from a first pass, match it,
// re-rank by proximity, and select its results.

import { InputError } from '../base/errors.ts';
import { splitExpanded } from '../formats/topics/expanded-text.ts';
import { hasLostPostings } from '../index/pruning/settings.ts';
import type { Index } from '../index/read/reader.ts';
import { DocumentVectors } from '../index/vectors/reader.ts';
import type { AnyModel } from '../models/model.ts';
import { refuseDense } from './dense/settings.ts';
import { expansionFor } from './expansion/controlled.ts';
import type { Expansion } from './expansion/declaration.ts';
import { expandQuery, withWeights } from './expansion/expand.ts';
import { type Feedback, gatherFeedback } from './expansion/feedback.ts';
import { resolveExpansion } from './expansion/list.ts';
import { match, openModel, parseQuery } from './matching/match.ts';
import { Searcher } from './matching/searcher.ts';
import type { StrategyName } from './matching/strategies.ts';
import { hasTiers } from './matching/tiers.ts';
import type { MatchingSettings } from './options.ts';
import { underPreset } from './preset.ts';
import { PairCounter } from './proximity/count-pairs.ts';
import type { Proximity } from './proximity/declaration.ts';
import { requirePositions, resolveProximity } from './proximity/list.ts';
import { rescore } from './proximity/rescore.ts';
import { hasPatterns, type Query, type QueryWarn } from './query/query.ts';
import { contextOf, type Rewriter, resolveRewriter, rewriteQuery, withOperands } from './query/rewriters.ts';
import type { IndexRanking } from './ranking.ts';
import { ANSERINI_DECIMALS, anseriniScores } from './results/anserini-scores.ts';
import { fillDepth, type Results, selectFrom } from './results/fill.ts';
import { type SearchTopic, type Selection, selectionFor, selects } from './results/select.ts';

/**
 * Everything that determines a ranking, apart from the index and the query. It is plain JSON, with stages in the
 * notation.
 */
export interface RankingSettings extends Partial<MatchingSettings> {
  model: string;
  depth: number;
  /** Query rewriters, applied in order before the first pass. */
  rewrite?: string[];
  expand?: string;
  /** Applied in order to the model's best `depth`, in both passes of an expansion. */
  proximity?: string[];
  /** Affects only speed, never the ranking. */
  strategy?: StrategyName;
  /** Where the index's encoder is, if not where the index says. */
  encoder?: string;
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

/** Refuses the settings that cannot apply to a query that belongs to no topic. */
export function refuseTopicSelection({ removeQuery, excludeDocs }: Partial<MatchingSettings>): void {
  if (removeQuery || excludeDocs !== undefined)
    throw new InputError(
      "removeQuery and excludeDocs go by a topic's id. Give a list of topics in place of one query.",
    );
}

/** `rank` performs all the steps. They are also separate methods, for callers that cache or inspect them. */
export class Ranker {
  /** The settings in the notation, which is the default tag of a run. */
  readonly name: string;
  readonly model: AnyModel;
  readonly rewriters: readonly Rewriter[];
  readonly proximities: readonly Proximity[];
  readonly expansion: Expansion | undefined;
  /** Whether the model orders documents as Anserini does, and so not as `search` returns them. */
  readonly hasOwnOrder: boolean;
  /** Whether some documents are left out of the results, or passages stand for their documents. */
  readonly selects: boolean;

  constructor(
    protected readonly index: Index,
    private readonly settings: RankingSettings,
    protected readonly cache?: string,
  ) {
    const { model, proximity = [], expand, querySyntax, ignoreLowIdf, preset, bestPassage } = settings;
    if (bestPassage !== undefined && !/^[^\s\p{Cc}]+$/u.test(bestPassage))
      throw new InputError("--best-passage needs a delimiter without spaces, such as '#'");
    refuseDense(model);
    this.model = openModel(index, underPreset(preset, model));
    this.hasOwnOrder = this.model.declaration.anseriniOrder ?? false;
    this.selects = selects(settings);
    index.analyser.openFilters();
    this.rewriters = (settings.rewrite ?? []).map(resolveRewriter);
    const positional = this.rewriters.find(({ declaration }) => declaration.addOperands);
    if (positional) requirePositions(positional.declaration.name, index);
    this.proximities = proximity.map((each) => resolveProximity(each, index));
    this.expansion = expand === undefined ? undefined : resolveExpansion(underPreset(preset, expand));
    const stages = [this.model, ...this.rewriters, ...this.proximities, this.expansion].map((stage) => stage?.name);
    const switches = [
      querySyntax && querySyntax !== 'plain' && `${querySyntax}-syntax`,
      ignoreLowIdf && 'ignore-low-idf',
      settings.removeQuery && 'remove-query',
      settings.excludeDocs !== undefined && 'exclude-docs',
      bestPassage && `best-passage(${bestPassage})`,
    ];
    this.name = [...stages, ...switches].filter(Boolean).join('+');
  }

  /** Ranks a query that belongs to no topic. */
  rank(text: string, warn: QueryWarn): Results {
    refuseTopicSelection(this.settings);
    return this.results({ id: '' }, this.expand(this.parse(text, warn), warn), warn);
  }

  /** A topic's query for its last pass. */
  queryFor({ text }: SearchTopic, warn: QueryWarn): Query {
    return this.expand(this.parse(text, warn), warn);
  }

  parse(text: string, warn: QueryWarn): Query {
    const { original, weights } = splitExpanded(text);
    if (!weights && this.index.view.contents.encoder?.kind === 'splade')
      throw new InputError('a query for a SPLADE index must be encoded first, which is not done here. Use retrieve.');
    if (weights && this.expansion) warn('the query is already expanded, and is now expanded a second time');
    const context = contextOf(this.index);
    const { querySyntax = 'plain' } = this.settings;
    const parse = (words: string) =>
      withOperands(this.rewriters, parseQuery(this.index, words, querySyntax, warn), context);
    const typed = parse(original);
    const draft = { text: original, query: weights ? withWeights(typed, weights) : typed, weighted: !!weights };
    const { query } = rewriteQuery(this.rewriters, draft, parse, context);
    const needsAllPostings =
      this.expansion || this.proximities.length > 0 || query.conditions.length > 0 || hasPatterns(query);
    if (needsAllPostings && hasLostPostings(this.index.view.contents))
      warn('the index is pruned, so expansion, proximity and query operators see only the postings that it kept');
    return query;
  }

  /** Returns the expanded query, or the query itself if there is no expansion. */
  expand(query: Query, warn: QueryWarn): Query {
    const expansion = expansionFor(query, this.expansion);
    if (!expansion) return query;
    return expandQuery(this.index, expansion, query, this.feedback(query, expansion.setting.documents, warn));
  }

  /** The best documents of a first pass, with their terms. As in Anserini, they include any that results leave out. */
  feedback(query: Query, documents: number, warn: QueryWarn): Feedback {
    const deep = this.reranks || hasTiers(this.index);
    const pool = deep ? Math.max(LEAST_FEEDBACK_POOL, this.settings.depth) : 0;
    const depth = Math.max(documents, pool);
    const ranking = this.hasOwnOrder ? this.select(query, warn, depth, {}) : this.search(query, warn, depth);
    return gatherFeedback(DocumentVectors.of(this.index, this.cache), ranking, documents);
  }

  /** The last pass: a topic's results for its expanded query, in their final order. */
  results(topic: Omit<SearchTopic, 'text'>, query: Query, warn: QueryWarn, wanted = this.settings.depth): Results {
    const depth = Math.min(wanted, query.controls?.depth ?? wanted);
    if (!this.hasOwnOrder && !this.selects) return this.search(query, warn, depth);
    const results = this.select(query, warn, depth, selectionFor(topic, this.settings));
    if (this.hasOwnOrder) return { ...results, scores: anseriniScores(results.scores), decimals: ANSERINI_DECIMALS };
    return results;
  }

  /** One pass: the model's best documents, re-ranked by proximity. */
  search(query: Query, warn: QueryWarn, depth = this.settings.depth): IndexRanking {
    return this.rescore(query, this.match(query, warn, depth), warn);
  }

  /** Whether a later step can change the order of the model's best documents. */
  protected get reranks(): boolean {
    return this.proximities.length > 0;
  }

  /** Like `search`, but in the model's own order, and with proximity re-ranking only the documents that are selected. */
  private select(query: Query, warn: QueryWarn, depth: number, wanted: Selection): Results {
    const selection = { ...wanted, anseriniOrder: this.hasOwnOrder };
    const results = fillDepth(this.index, (deeper) => this.match(query, warn, deeper), selection, depth);
    if (this.proximities.length === 0) return results;
    return selectFrom(
      this.index,
      this.rescore(query, { documents: results.documents, scores: results.scores }, warn),
      selection,
      depth,
    );
  }

  private match(query: Query, warn: QueryWarn, depth: number): IndexRanking {
    const { ignoreLowIdf, strategy } = this.settings;
    return match(this.index, query, this.model, { depth, ignoreLowIdf, strategy }, warn);
  }

  private rescore(query: Query, ranking: IndexRanking, warn: QueryWarn): IndexRanking {
    const { index } = this;
    const { ignoreLowIdf } = this.settings;
    if (this.proximities.length === 0 || ranking.documents.length === 0) return ranking;
    const counter = new PairCounter(index, query, ranking.documents, { ignoreLowIdf });
    let { scores } = ranking;
    for (const proximity of this.proximities) {
      const counts = counter.count(proximity.declaration.countings(proximity.setting));
      scores = rescore(proximity, counts, scores, index.statistics, warn);
    }
    return Searcher.of(index).rank({ documents: ranking.documents, scores }, scores.length);
  }
}
