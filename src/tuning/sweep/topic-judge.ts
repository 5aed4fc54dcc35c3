import type { JudgedRanking, Measure, Scorer } from '../../evaluation/measure.ts';
import type { Index } from '../../index/read/reader.ts';
import { isFieldModel } from '../../models/model.ts';
import { caution } from '../../search/matching.ts';
import type { Notice } from '../../search/query.ts';
import { gather } from './gather.ts';
import type { JudgedTopic } from './judged-topics.ts';
import { RankCounter } from './rank-counter.ts';
import { fieldScorer, PlainScorer } from './row-scores.ts';
import { bytesOf } from './rows.ts';
import type { SharingRanker } from './sharing-ranker.ts';
import type { Shelf } from './shelf.ts';

/** Leaves room for the ties that are worked out later. */
const GROWTH = 2;

/** Measures one topic under one setting after another: from grouped rows, or by a search where a stage follows. */
export class TopicJudge {
  private readonly score: Scorer;
  private grades: Map<number, number> | undefined;
  /** By `SharingRanker.grouping`. */
  private readonly groupings: { counter: RankCounter | undefined; notices: string[] }[] = [];

  constructor(
    private readonly index: Index,
    private readonly topic: JudgedTopic,
    private readonly measure: Measure,
    private readonly shelf: Shelf,
  ) {
    this.score = measure.forTopic(topic.gradeCounts);
  }

  valueUnder(ranker: SharingRanker, notice: Notice): number {
    const staged = ranker.expansion !== undefined || ranker.proximities.length > 0;
    return this.score((staged ? undefined : this.byRows(ranker, notice)) ?? this.bySearch(ranker, notice));
  }

  private byRows(ranker: SharingRanker, notice: Notice): JudgedRanking | undefined {
    const { index } = this;
    const { model, grouping, options } = ranker;
    this.groupings[grouping] ??= this.group(ranker);
    const { counter, notices } = this.groupings[grouping];
    if (!counter) return undefined;
    const { rows, terms } = counter.gathered;
    for (const message of notices) notice(message);
    caution(index, terms, model, notice);
    const scorer = isFieldModel(model)
      ? fieldScorer(rows, terms, model, index.statistics)
      : new PlainScorer(rows, terms, model, index.statistics);
    const ranking = counter.count(scorer, Math.min(options.depth, this.measure.depth));
    return scorer.exact ? ranking : undefined;
  }

  private group(ranker: SharingRanker) {
    const { index, topic } = this;
    const notices: string[] = [];
    const key = JSON.stringify([ranker.grouping, topic.text, topic.documents, topic.grades]);
    const counter = this.shelf.take(
      key,
      (message) => notices.push(message),
      (notice) => {
        const options = { ignoreLowIdf: ranker.options.ignoreLowIdf, byField: isFieldModel(ranker.model) };
        const gathered = gather(index, ranker.parse(topic.text, notice), topic.documents, options);
        if (!gathered) return { value: undefined, bytes: 0 };
        return { value: new RankCounter(index, gathered, topic), bytes: GROWTH * bytesOf(gathered.rows) };
      },
    );
    return { counter, notices };
  }

  private bySearch(ranker: SharingRanker, notice: Notice): JudgedRanking {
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
