// Searching a partitioned index. The broker looks up each query's statistics, has every partition searched as a task,
// and merges their answers.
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
import { numberedLines, type RetrieveInput, type RetrieveOutput } from '../retrieve-task.ts';
import { sumScoreLists } from './partial-sums.ts';
import {
  type PartitionInput,
  type PartitionOutput,
  type PartitionQuery,
  partitionTask,
  scoreLimit,
} from './partition-task.ts';

type Request = Omit<RetrieveInput, 'topics'>;

/** Some topics, on their way through the partitions. */
interface Batch extends Pick<RetrieveOutput, 'latencies' | 'warnings'> {
  queries: PartitionQuery[];
}

/** The answers to a batch wait in memory, so they have about this many scores at most. */
const SCORES_PER_BATCH = 1 << 19;
const MOST_QUERIES_PER_BATCH = 256;
/** Roughly, as a multiple of the time that an index without partitions takes. */
const COST = { document: 2, term: 5 };

/** A broker for a partitioned index, unless the ranking needs more than a model's sum over plain terms. */
export function openBroker(index: Index, request: Request): Broker | undefined {
  const { partitioning } = index.view.contents;
  if (!partitioning) return undefined;
  const ranker = openRanker(index, request.settings);
  const { model, expansion, proximities } = ranker;
  if (isFieldModel(model) || expansion || proximities.length > 0 || request.settings.querySyntax === 'terrier')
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

  /** Gives what `retrieveTask` would, batch by batch. A topic's latency is its time here and in all partitions. */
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

  /** Returns the number of the query's postings. */
  private addQuery(batch: Batch, { id, text }: Topic): number {
    const { index, model } = this;
    const { settings } = this.request;
    const start = performance.now();
    const notice = (message: string) => batch.warnings.push({ topic: id, message });
    const terms = plainTerms(index, this.ranker.parse(text, notice), settings);
    warnAboutTerms(index, terms, model, notice);
    const strategy = strategies.find(({ name }) => name === settings.strategy && name !== 'auto');
    if (this.by === 'term' && strategy && strategy.name !== 'taat')
      notice(`partitions by term are searched exhaustively, a term at a time, and not by ${strategy.name}`);
    else if (strategy?.prunes) warnOfUnboundedTerms(index, terms, model, strategy.name, notice);
    const lists = terms.flatMap((term) => term.lists);
    const tiers = lists.reduce((count, { tier }) => Math.max(count, tier + 1), 0);
    batch.queries.push({ id, terms: terms.map(({ lists: _, ...term }) => term), tiers });
    batch.latencies.push(performance.now() - start);
    return lists.reduce((sum, list) => sum + list.documents, 0);
  }

  private finish({ queries, latencies, warnings: notices }: Batch, outputs: PartitionOutput[]): RetrieveOutput {
    const { settings, tag, firstRank, keep, docids, packed } = this.request;
    const searcher = Searcher.of(this.index);
    const total = (figure: (output: PartitionOutput) => number) => outputs.reduce((sum, each) => sum + figure(each), 0);
    const lines: Uint8Array[] = [];
    const rankings: RetrieveOutput['rankings'] = [];
    let documentsScored = total((output) => output.documentsScored);
    const results = queries.map((query, i) => {
      const start = performance.now();
      const answers = outputs.map((output) => output.answers[i]);
      const scored =
        this.by === 'document' ? this.join(answers) : inTopic(query.id, () => this.sum(answers.flat(), query));
      if (this.by === 'term') documentsScored += scored.documents.length;
      const { documents, scores } = searcher.rank(scored, settings.depth);
      latencies[i] += performance.now() - start + total((output) => output.latencies[i]);
      const ranking = { documents: documents.subarray(0, keep), scores: scores.subarray(0, keep) };
      if (packed) rankings.push(searcher.pack(ranking));
      else if (docids) lines.push(numberedLines(ranking, query.id, tag, firstRank));
      else searcher.format(ranking, { topic: query.id, tag, firstRank }, (part) => lines.push(Buffer.from(part)));
      return ranking.documents.length;
    });
    const postingsDecoded = total((output) => output.postingsDecoded);
    return {
      lines: Buffer.concat(lines),
      rankings,
      queries: '',
      results,
      latencies,
      warnings: notices,
      postingsDecoded,
      documentsScored,
    };
  }

  /** Each partition's best documents, by their numbers in the whole index. */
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

  /** The partitions' partial scores, and the model's part for length, which a document gets once. */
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
