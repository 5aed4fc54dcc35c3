// Produces a scan's run, one batch of topics at a time, and then its summary and warnings.
import { InputError, type Warn } from '../../base/errors.ts';
import { impact } from '../../models/impact.ts';
import type { AnyModel } from '../../models/model.ts';
import { RunTally, warnOfEmpty } from '../run-summary.ts';
import type { ScannedCorpus } from './corpus.ts';
import type { PreparedTopics } from './prepare-topics.ts';
import { holdsVectors, queryOf } from './queries.ts';
import { batchesOf, formatRanking, rankBatch, type ScanScoring } from './rank.ts';
import { type DocumentScorer, isScorer, type ScanQuery } from './scorer.ts';
import { collectionOf } from './statistics.ts';
import { checkCorpus } from './statistics-file.ts';
import type { TopK } from './top-k.ts';

export interface ScanRunOptions {
  model: string;
  depth: number;
  tag: string;
  everyDocument?: boolean;
  ignoreLowIdf?: boolean;
  firstRank?: number;
  statistics?: string;
}

export interface ScanSummary {
  tag: string;
  topics: number;
  results: number;
  /** The ids of topics without results. */
  empty: string[];
  documents: number;
  tokens: number;
  /** Whether saved statistics made the first pass unnecessary. */
  reusedStatistics: boolean;
}

export class ScanRun {
  private readonly queries: ScanQuery[];
  private readonly scoring: ScanScoring;
  private readonly empty: string[] = [];
  private results = 0;

  constructor(
    private readonly corpus: ScannedCorpus,
    private readonly prepared: PreparedTopics,
    private readonly model: AnyModel | DocumentScorer,
    private readonly options: ScanRunOptions,
  ) {
    const { depth, everyDocument = false, ignoreLowIdf = false } = options;
    const collection = collectionOf(prepared.statistics, corpus.settings.reading.fields);
    this.queries = prepared.topics.map((topic) => queryOf(topic, prepared.statistics, ignoreLowIdf));
    this.scoring = { model: options.model, collection, depth, everyDocument };
  }

  async *lines(): AsyncGenerator<Uint8Array> {
    const { tag, firstRank = 1 } = this.options;
    for (const batch of batchesOf(this.queries, this.scoring, this.corpus.settings.memory.budget / 2)) {
      for (const [i, best] of (await this.rank(batch)).entries()) {
        const ranking = best.ranking();
        this.results += ranking.docnos.length;
        if (ranking.docnos.length === 0) this.empty.push(batch[i].id);
        yield formatRanking(ranking, batch[i].id, tag, firstRank);
      }
    }
  }

  summarise(warn: Warn): ScanSummary {
    const { queries, results, empty, prepared } = this;
    const warnings = queries.flatMap((query, i) =>
      [...prepared.topics[i].warnings, ...this.modelWarnings(query)].map((message) => ({ topic: query.id, message })),
    );
    const tally = new RunTally();
    tally.addWarnings(warnings);
    tally.reportWarnings(warn);
    warnOfEmpty(empty, warn);
    const { documents, tokens } = this.scoring.collection;
    const { tag } = this.options;
    return { tag, topics: queries.length, results, empty, documents, tokens, reusedStatistics: prepared.reused };
  }

  private async rank(batch: ScanQuery[]): Promise<TopK[]> {
    const { corpus, prepared } = this;
    const file = this.options.statistics;
    const { terms, statistics } = prepared;
    try {
      const best = await rankBatch(corpus, batch, this.scoring, { terms, omitted: statistics.omitted });
      if (file !== undefined && corpus.identity) checkCorpus(file, statistics, corpus.identity);
      return best;
    } catch (error) {
      if (corpus.identity || !(error instanceof InputError) || !error.message.endsWith('not a usable score'))
        throw error;
      throw new InputError(`${error.message}. Check that the statistics in ${file} were made from this corpus.`);
    }
  }

  private modelWarnings({ terms }: ScanQuery): string[] {
    if (isScorer(this.model)) return [];
    const { declaration, setting } = this.model;
    const modelWarnings = terms.flatMap((term) => declaration.caution?.(setting, term, this.scoring.collection) ?? []);
    if (declaration.name === impact.name || !holdsVectors(this.prepared.statistics.corpus)) return modelWarnings;
    return [
      ...modelWarnings,
      `${declaration.name} treats term weights as term counts. To score their dot product, use -m Impact`,
    ];
  }
}
