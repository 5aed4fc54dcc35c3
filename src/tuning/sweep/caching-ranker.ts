import type { Index } from '../../index/read/reader.ts';
import { isFieldModel } from '../../models/model.ts';
import type { Feedback } from '../../search/expansion/feedback.ts';
import { match } from '../../search/matching/match.ts';
import { Searcher } from '../../search/matching/searcher.ts';
import { hasTiers } from '../../search/matching/tiers.ts';
import { PairCounter } from '../../search/proximity/count-pairs.ts';
import { rescore } from '../../search/proximity/rescore.ts';
import type { Query, QueryWarn } from '../../search/query/query.ts';
import { Ranker, type RankingSettings } from '../../search/ranker.ts';
import type { IndexRanking } from '../../search/ranking.ts';
import type { LruCache } from './lru-cache.ts';

/** A first pass goes at least this deep, so that it serves every usual number of feedback documents. */
const SHARED_DEPTH = 100;

/** A number for each sequence of query rewriters that this process has met. */
const rewritings = new Map([['', 0]]);

/** A ranker that shares first passes, feedback and pair counts with the other settings of a sweep. */
export class CachingRanker extends Ranker {
  /** Settings with the same number group a topic's documents into the same rows. */
  readonly grouping: number;

  constructor(
    private readonly searched: Index,
    readonly options: RankingSettings,
    private readonly shelf: LruCache,
    vectors: string,
  ) {
    super(searched, options, vectors);
    const switches = [options.querySyntax === 'terrier', options.ignoreLowIdf, isFieldModel(this.model)];
    const rewriting = this.rewriters.map(({ name }) => name).join('+');
    const number = rewritings.get(rewriting) ?? rewritings.size;
    rewritings.set(rewriting, number);
    this.grouping = switches.reduce((bits, on) => 2 * bits + (on ? 1 : 0), number);
  }

  /** The ranking, or at least its first `needed` documents. */
  rankTo(needed: number, text: string, notice: QueryWarn): IndexRanking {
    const query = this.expand(this.parse(text, notice), notice);
    const { depth, ignoreLowIdf } = this.options;
    if (this.dependsOnDepth) return this.search(query, notice);
    return match(this.searched, query, this.model, { depth: Math.min(depth, needed), ignoreLowIdf }, notice);
  }

  override feedback(query: Query, documents: number, notice: QueryWarn): Feedback {
    const key = this.keyOf(query, 'feedback', documents, this.options.depth, ...this.proximities.map((p) => p.name));
    return this.shelf.getOrCompute(key, notice, (heard) => {
      const value = super.feedback(query, documents, heard);
      return { value, bytes: value.reduce((sum, { terms }) => sum + 64 * terms.length, 0) };
    });
  }

  override search(query: Query, notice: QueryWarn, depth = this.options.depth): IndexRanking {
    const { searched: index, proximities } = this;
    const options = { ...this.options, depth: this.dependsOnDepth ? depth : Math.max(depth, SHARED_DEPTH) };
    const ranking = this.shelf.getOrCompute(this.keyOf(query, 'pass', options.depth), notice, (heard) => {
      const value = match(index, query, this.model, options, heard);
      return { value, bytes: 12 * value.documents.length };
    });
    const documents = ranking.documents.subarray(0, depth);
    let scores = ranking.scores.subarray(0, depth);
    if (proximities.length === 0 || documents.length === 0) return { documents, scores };
    let counter: PairCounter | undefined;
    for (const proximity of proximities) {
      const countings = proximity.declaration.countings(proximity.setting);
      const counts = this.shelf.getOrCompute(this.keyOf(query, 'pairs', depth, countings), notice, () => {
        counter ??= new PairCounter(index, query, documents, options);
        const value = counter.count(countings);
        return { value, bytes: 4 * documents.length * (1 + value.countings.flat().length) };
      });
      scores = rescore(proximity, counts, scores, index.statistics, notice);
    }
    return Searcher.of(index).rank({ documents, scores }, depth);
  }

  /** Otherwise a shorter ranking is the start of a longer one. */
  private get dependsOnDepth(): boolean {
    return this.proximities.length > 0 || hasTiers(this.searched);
  }

  private keyOf(query: Query, ...step: unknown[]): string {
    return JSON.stringify([step, this.model.name, this.options.ignoreLowIdf, { ...query, terms: [...query.terms] }]);
  }
}
