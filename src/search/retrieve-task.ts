// The task that ranks one batch of topics.
import { formatExpanded, splitExpanded } from '../formats/topics/expanded-text.ts';
import { type Index, type IndexView, sharedIndex } from '../index/read/reader.ts';
import { defineTask } from '../jobs/task.ts';
import { weightsOf } from './expansion/expand.ts';
import { inTopic } from './in-topic.ts';
import { Searcher } from './matching/searcher.ts';
import { openRanker, type Ranker, type RankingSettings } from './ranker.ts';
import { type CollectedRankings, RankingCollector, type RankingOutputOptions } from './ranking-collector.ts';
import { warnOfOwnDocument } from './results/own-document.ts';
import type { SearchTopic } from './results/select.ts';

export interface RetrieveInput extends RankingOutputOptions {
  view: IndexView;
  settings: RankingSettings;
  topics: SearchTopic[];
  writesQueries: boolean;
  cache: string;
}

export interface RetrieveOutput extends CollectedRankings {
  /** The expanded queries as lines of a topics file, if they were asked for. */
  queries: string;
  /** For each topic, the milliseconds from its text to its ranking. */
  latencies: number[];
  warnings: { topic: string; message: string }[];
  postingsDecoded: number;
  documentsScored: number;
}

export const retrieveTask = defineTask<RetrieveInput, RetrieveOutput>({
  name: 'retrieve',
  pure: true,
  async run(input) {
    const index = await sharedIndex(input.view);
    return rankTopics(index, openRanker(index, input.settings, input.cache), input);
  },
});

export function rankTopics(index: Index, ranker: Ranker, input: RetrieveInput): RetrieveOutput {
  const { view: _view, settings: _settings, cache: _cache, topics, writesQueries, ...form } = input;
  const searcher = Searcher.of(index);
  const before = searcher.counts;
  const collector = new RankingCollector(searcher, form);
  const output: Pick<RetrieveOutput, 'queries' | 'latencies' | 'warnings'> = {
    queries: '',
    latencies: [],
    warnings: [],
  };
  for (const { id, text, excluded } of topics) {
    const warn = (message: string) => output.warnings.push({ topic: id, message });
    const start = process.hrtime.bigint();
    const query = inTopic(id, () => ranker.queryFor({ id, text }, warn));
    const ranking = inTopic(id, () => ranker.results({ id, excluded }, query, warn));
    output.latencies.push(Number(process.hrtime.bigint() - start) / 1e6);
    warnOfOwnDocument(index, id, ranking, warn);
    collector.add(id, ranking);
    if (writesQueries) output.queries += `${id}\t${formatExpanded(weightsOf(query), splitExpanded(text).original)}\n`;
  }
  const after = searcher.counts;
  return {
    ...output,
    ...collector.finish(),
    postingsDecoded: after.postingsDecoded - before.postingsDecoded,
    documentsScored: after.documentsScored - before.documentsScored,
  };
}
