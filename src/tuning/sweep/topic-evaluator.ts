import type { JudgedRanking, Measure, MeasureScorer } from '../../evaluation/measure.ts';
import type { Index } from '../../index/read/reader.ts';
import { isFieldModel } from '../../models/model.ts';
import { warnAboutTerms } from '../../search/matching/match.ts';
import type { QueryWarn } from '../../search/query/query.ts';
import type { CachingRanker } from './caching-ranker.ts';
import { groupPostings } from './group-postings.ts';
import type { LruCache } from './lru-cache.ts';
import { RankCounter } from './rank-counter.ts';
import { fieldRowScorer, PlainRowScorer } from './row-scores.ts';
import { bytesOf } from './rows.ts';
import type { SweepTopic } from './topics.ts';

/** Leaves room for the ties that are worked out later. */
const GROWTH = 2;

/** Measures one topic under one setting after another: from grouped rows, or by a search where a stage follows. */
export class TopicEvaluator {
  private readonly score: MeasureScorer;
  private grades: Map<number, number> | undefined;
  /** By `SharingRanker.grouping`. */
  private readonly groupings: { counter: RankCounter | undefined; notices: string[] }[] = [];

  constructor(
    private readonly index: Index,
    private readonly topic: SweepTopic,
    private readonly measure: Measure,
    private readonly shelf: LruCache,
  ) {
    this.score = measure.forTopic(topic.gradeCounts);
  }

  valueUnder(ranker: CachingRanker, notice: QueryWarn): number {
    const staged = ranker.expansion !== undefined || ranker.proximities.length > 0;
    return this.score((staged ? undefined : this.byRows(ranker, notice)) ?? this.bySearch(ranker, notice));
  }

  private byRows(ranker: CachingRanker, notice: QueryWarn): JudgedRanking | undefined {
    const { index } = this;
    const { model, grouping, options } = ranker;
    this.groupings[grouping] ??= this.group(ranker);
    const { counter, notices } = this.groupings[grouping];
    if (!counter) return undefined;
    const { rows, terms } = counter.gathered;
    for (const message of notices) notice(message);
    warnAboutTerms(index, terms, model, notice);
    const scorer = isFieldModel(model)
      ? fieldRowScorer(rows, terms, model, index.statistics)
      : new PlainRowScorer(rows, terms, model, index.statistics);
    const ranking = counter.count(scorer, Math.min(options.depth, this.measure.depth));
    return scorer.exact ? ranking : undefined;
  }

  private group(ranker: CachingRanker) {
    const { index, topic } = this;
    const notices: string[] = [];
    const key = JSON.stringify([ranker.grouping, topic.text, topic.documents, topic.grades]);
    const counter = this.shelf.getOrCompute(
      key,
      (message) => notices.push(message),
      (notice) => {
        const options = { ignoreLowIdf: ranker.options.ignoreLowIdf, byField: isFieldModel(ranker.model) };
        const gathered = groupPostings(index, ranker.parse(topic.text, notice), topic.documents, options);
        if (!gathered) return { value: undefined, bytes: 0 };
        return { value: new RankCounter(index, gathered, topic), bytes: GROWTH * bytesOf(gathered.rows) };
      },
    );
    return { counter, notices };
  }

  private bySearch(ranker: CachingRanker, notice: QueryWarn): JudgedRanking {
    const { topic } = this;
    this.grades ??= new Map(topic.documents.map((document, i) => [document, topic.grades[i]]));
    const { documents } = ranker.rankTo(this.measure.depth, topic.text, notice);
    const [ranks, grades]: number[][] = [[], []];
    for (let i = 0; i < documents.length; i++) {
      const grade = this.grades.get(documents[i]);
      if (grade === undefined) continue;
      ranks.push(i + 1);
      grades.push(grade);
    }
    return { retrieved: documents.length, count: ranks.length, ranks, grades };
  }
}
