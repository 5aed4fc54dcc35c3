// The task that searches one partition for a batch of queries.
import { findNamed } from '../../base/names.ts';
import type { Partitioning } from '../../index/format/manifest.ts';
import { type Index, type IndexView, sharedIndex } from '../../index/read/reader.ts';
import { defineTask } from '../../jobs/task.ts';
import { resolveModel } from '../../models/list.ts';
import type { Model, Term } from '../../models/model.ts';
import { inTopic } from '../in-topic.ts';
import { CandidateScorer } from '../matching/candidates.ts';
import { Searcher } from '../matching/searcher.ts';
import { type StrategyName, strategies } from '../matching/strategies.ts';
import { withinTiers } from '../matching/tiers.ts';
import type { QueryTerm } from '../query/query.ts';
import { type IndexRanking, MAX_SCORE, roundScore, unusableScore } from '../ranking.ts';
import { sumScoreLists } from './partial-sums.ts';

/** A query as every partition gets it: all of its terms, with the whole collection's statistics. */
export interface PartitionQuery {
  id: string;
  terms: Term[];
  /** How many tiers to read. */
  tiers: number;
}

export interface PartitionInput {
  /** A view of the index that contains only this partition's files. */
  view: IndexView;
  by: Partitioning['by'];
  model: string;
  depth: number;
  strategy: StrategyName;
  queries: PartitionQuery[];
}

export interface PartitionOutput {
  /**
   * One entry for each query. A partition by document gives its best documents, numbered within the partition. A
   * partition by term gives the partial sums from `sumScoreLists`.
   */
  answers: IndexRanking[][];
  /** Milliseconds for each query. */
  latencies: number[];
  postingsDecoded: number;
  documentsScored: number;
}

export const partitionTask = defineTask<PartitionInput, PartitionOutput>({
  name: 'partition',
  pure: true,
  async run({ view, by, depth, queries, ...settings }) {
    const index = await sharedIndex(view);
    const model = resolveModel(settings.model);
    const strategy = findNamed('strategy', strategies, settings.strategy);
    const output: PartitionOutput = { answers: [], latencies: [], postingsDecoded: 0, documentsScored: 0 };
    function search(terms: QueryTerm[]): IndexRanking[] {
      const searcher = Searcher.of(index);
      const before = searcher.counts;
      const ranking = searcher.search(terms, model, depth, strategy);
      output.postingsDecoded += searcher.counts.postingsDecoded - before.postingsDecoded;
      output.documentsScored += searcher.counts.documentsScored - before.documentsScored;
      return [ranking];
    }
    function sum(terms: QueryTerm[]): IndexRanking[] {
      const limit = scoreLimit(terms, model);
      const lists = terms.filter(({ lists }) => lists.length > 0).map((term) => termScores(index, term, model, limit));
      for (const { documents } of lists) output.postingsDecoded += documents.length;
      return lists.length > 0 ? sumScoreLists(lists) : [];
    }
    for (const { id, terms, tiers } of queries) {
      const start = performance.now();
      const own = terms.map((term) =>
        withinTiers(
          { ...term, fieldFrequencies: [...term.fieldFrequencies], lists: index.term(term.text).lists },
          tiers,
        ),
      );
      output.answers.push(inTopic(id, () => (by === 'document' ? search(own) : sum(own))));
      output.latencies.push(performance.now() - start);
    }
    return output;
  },
});

/** The limit on each term's value that keeps their sum below MAX_SCORE. */
export function scoreLimit(terms: readonly Term[], { declaration }: Model): number {
  return MAX_SCORE / (terms.length + (declaration.lengthPart ? 1 : 0));
}

function termScores(index: Index, term: QueryTerm, model: Model, limit: number): IndexRanking {
  const { documents, frequencies } = index.postings(term);
  const lengths = new CandidateScorer(index, documents).lengths();
  const weigh = model.declaration.weigh(model.setting, term, index.statistics);
  const scores = new Float64Array(documents.length);
  for (let i = 0; i < scores.length; i++) {
    const value = weigh(frequencies[i], lengths[i]);
    if (!(Math.abs(value) < limit))
      throw unusableScore(model.name, value, lengths[i], { text: term.text, tf: frequencies[i] });
    scores[i] = roundScore(value);
  }
  return { documents, scores };
}
