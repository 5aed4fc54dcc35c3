// Searches a partitioned index. The broker looks up each query's statistics in the whole collection, sends the queries
// to every partition as a task, and merges the answers.
//
// A partition by document returns its own best k, and the broker keeps the best k of those. A partition by term returns
// partial scores for every document that holds one of its terms, and the broker adds them up.
import type { Topic } from '../../formats/topics/read.ts';
import type { Partitioning } from '../../index/format/manifest.ts';
import { partitionsOf } from '../../index/format/partitions.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Runner } from '../../jobs/task.ts';
import { isFieldModel, type Model } from '../../models/model.ts';
import { inTopic } from '../in-topic.ts';
import { CandidateScorer } from '../matching/candidates.ts';
import { warnAboutTerms, warnOfUnboundedTerms } from '../matching/match.ts';
import { plainTerms } from '../matching/scored-terms.ts';
import { Searcher } from '../matching/searcher.ts';
import { strategies } from '../matching/strategies.ts';
import { openRanker, type Ranker } from '../ranker.ts';
import { type IndexRanking, roundScore, unusableScore } from '../ranking.ts';
import { RankingCollector } from '../ranking-collector.ts';
import { warnOfOwnDocument } from '../results/own-document.ts';
import type { RetrieveInput, RetrieveOutput } from '../retrieve-task.ts';
import { sumScoreLists } from './partial-sums.ts';
import {
  type PartitionInput,
  type PartitionOutput,
  type PartitionQuery,
  partitionTask,
  scoreLimit,
} from './partition-task.ts';

type Request = Omit<RetrieveInput, 'topics'>;

/** A batch of topics that has been sent to the partitions. */
interface Batch extends Pick<RetrieveOutput, 'latencies' | 'warnings'> {
  queries: PartitionQuery[];
}

/** A batch's answers are held in memory, so a batch is closed once it may produce this many scores. */
const SCORES_PER_BATCH = 1 << 19;
const MOST_QUERIES_PER_BATCH = 256;
/** The estimated time of a search, as a multiple of the time without partitions. */
const COST = { document: 2, term: 5 };

/**
 * Returns undefined if the index has no partitions, or if the settings need more than a plain model over plain terms.
 * The index is then searched as a whole.
 */
export function openBroker(index: Index, request: Request): Broker | undefined {
  const { partitioning } = index.view.contents;
  if (!partitioning) return undefined;
  const ranker = openRanker(index, request.settings);
  const { model, expansion, proximities } = ranker;
  if (
    isFieldModel(model) ||
    expansion ||
    proximities.length > 0 ||
    (request.settings.querySyntax ?? 'plain') !== 'plain'
  )
    return undefined;
  if (ranker.hasOwnOrder || ranker.selects || ranker.rewriters.some(({ declaration }) => declaration.addOperands))
    return undefined;
  return new Broker(index, request, ranker, model, partitioning.by);
}

class Broker {
  private readonly partitions;

  constructor(
    private readonly index: Index,
    private readonly request: Request,
    private readonly ranker: Ranker,
    private readonly model: Model,
    private readonly by: Partitioning['by'],
  ) {
    this.partitions = partitionsOf(index.view.contents);
  }

  /**
   * Yields the same output as `retrieveTask`. A topic's latency is its time in the broker plus that in all partitions.
   */
  async *retrieve(topics: readonly Topic[], runner: Runner, seconds: number): AsyncGenerator<RetrieveOutput> {
    const sent: Batch[] = [];
    let outputs: PartitionOutput[] = [];
    const inputs = this.inputs(topics, runner.jobs, sent);
    const job = { label: 'retrieving', inputs, seconds: seconds * COST[this.by] };
    for await (const output of runner.map(partitionTask, job)) {
      if (outputs.push(output) < this.partitions.length) continue;
      yield this.finish(sent.splice(0, 1)[0], outputs);
      outputs = [];
    }
  }

  private *inputs(topics: readonly Topic[], jobs: number, sent: Batch[]): Generator<PartitionInput> {
    const { index, by, partitions } = this;
    const { model, depth, strategy = 'auto' } = this.request.settings;
    const { contents } = index.view;
    const views = partitions.map(({ segments }) => {
      return {
        ...index.view,
        contents: { ...contents, segments, partitioning: undefined },
        collection: index.statistics,
      };
    });
    const most = Math.min(MOST_QUERIES_PER_BATCH, Math.ceil((topics.length * partitions.length) / jobs));
    for (let next = 0; next < topics.length; ) {
      const batch: Batch = { queries: [], latencies: [], warnings: [] };
      for (let scores = 0; next < topics.length && scores < SCORES_PER_BATCH && batch.queries.length < most; ) {
        const topic = topics[next++];
        const postings = inTopic(topic.id, () => this.addQuery(batch, topic));
        scores += by === 'term' ? postings : Math.min(postings, depth * partitions.length);
      }
      sent.push(batch);
      for (const view of views) yield { view, by, model, depth, strategy, queries: batch.queries };
    }
  }

  /** Parses a topic, adds it to the batch, and returns the number of its postings. */
  private addQuery(batch: Batch, { id, text }: Topic): number {
    const { index, model } = this;
    const { settings } = this.request;
    const start = performance.now();
    const warn = (message: string) => batch.warnings.push({ topic: id, message });
    const terms = plainTerms(index, this.ranker.parse(text, warn), settings);
    warnAboutTerms(index, terms, model, warn);
    const strategy = strategies.find(({ name }) => name === settings.strategy && name !== 'auto');
    if (this.by === 'term' && strategy && strategy.name !== 'taat')
      warn(`partitions by term are searched exhaustively, a term at a time, and not by ${strategy.name}`);
    else if (strategy?.prunes) warnOfUnboundedTerms(index, terms, model, strategy.name, warn);
    const lists = terms.flatMap((term) => term.lists);
    const tiers = lists.reduce((count, { tier }) => Math.max(count, tier + 1), 0);
    batch.queries.push({ id, terms: terms.map(({ lists: _, ...term }) => term), tiers });
    batch.latencies.push(performance.now() - start);
    return lists.reduce((sum, list) => sum + list.documents, 0);
  }

  private finish({ queries, latencies, warnings }: Batch, outputs: PartitionOutput[]): RetrieveOutput {
    const searcher = Searcher.of(this.index);
    const total = (figure: (output: PartitionOutput) => number) => outputs.reduce((sum, each) => sum + figure(each), 0);
    const collector = new RankingCollector(searcher, this.request);
    let documentsScored = total((output) => output.documentsScored);
    for (const [i, query] of queries.entries()) {
      const start = performance.now();
      const answers = outputs.map((output) => output.answers[i]);
      const scored =
        this.by === 'document' ? this.join(answers) : inTopic(query.id, () => this.sum(answers.flat(), query));
      if (this.by === 'term') documentsScored += scored.documents.length;
      const ranking = searcher.rank(scored, this.request.settings.depth);
      latencies[i] += performance.now() - start + total((output) => output.latencies[i]);
      warnOfOwnDocument(this.index, query.id, ranking, (message) => warnings.push({ topic: query.id, message }));
      collector.add(query.id, ranking);
    }
    const postingsDecoded = total((output) => output.postingsDecoded);
    return { ...collector.finish(), queries: '', latencies, warnings, postingsDecoded, documentsScored };
  }

  /** Concatenates the partitions' best documents, renumbered for the whole index. */
  private join(answers: IndexRanking[][]): IndexRanking {
    const size = answers.reduce((sum, [best]) => sum + best.documents.length, 0);
    const joined = { documents: new Uint32Array(size), scores: new Float64Array(size) };
    let at = 0;
    for (const [partition, [{ documents, scores }]] of answers.entries()) {
      const { base } = this.partitions[partition];
      joined.scores.set(scores, at);
      for (let i = 0; i < documents.length; i++) joined.documents[at++] = base + documents[i];
    }
    return joined;
  }

  /** Adds up the partitions' partial scores, and then adds the model's length part once for each document. */
  private sum(partials: IndexRanking[], { terms }: PartitionQuery): IndexRanking {
    const { index, model } = this;
    const sums = sumScoreLists(partials);
    const [{ documents }] = sums;
    const lengthPart = documents.length > 0 && model.declaration.lengthPart?.(model.setting, terms, index.statistics);
    if (!lengthPart) return sums[0];
    const limit = scoreLimit(terms, model);
    const lengths = new CandidateScorer(index, documents).lengths();
    const scores = new Float64Array(documents.length).map((_, i) => {
      const value = lengthPart(lengths[i]);
      if (Math.abs(value) < limit) return roundScore(value);
      throw unusableScore(model.name, value, lengths[i]);
    });
    return sumScoreLists([...sums, { documents, scores }])[0];
  }
}
