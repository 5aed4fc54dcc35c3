import type { PackedRanking } from '../formats/runs/packed.ts';
import { formatExpanded, splitExpanded } from '../formats/topics/expanded-text.ts';
import type { Topic } from '../formats/topics/read.ts';
import { type IndexView, sharedIndex } from '../index/read/reader.ts';
import { defineTask } from '../jobs/task.ts';
import { weightsOf } from './expansion/expand.ts';
import { inTopic } from './in-topic.ts';
import { Searcher } from './matching/searcher.ts';
import { openRanker, type RankingSettings } from './ranker.ts';
import type { IndexRanking } from './ranking.ts';

export interface RetrieveInput {
  view: IndexView;
  settings: RankingSettings;
  topics: Topic[];
  tag: string;
  firstRank: number;
  /** The most lines to write for a topic. */
  keep: number;
  docids: boolean;
  /** Gives `rankings` in place of `lines`. */
  packed?: boolean;
  writesQueries: boolean;
  cache: string;
}

export interface RetrieveOutput {
  lines: Uint8Array;
  /** One for each topic, if they were asked for. */
  rankings: PackedRanking[];
  /** The expanded queries as lines of a topics file, if they were asked for. */
  queries: string;
  /** For each topic, its number of results and the milliseconds from its text to its ranking. */
  results: number[];
  latencies: number[];
  warnings: { topic: string; message: string }[];
  postingsDecoded: number;
  documentsScored: number;
}

/** Lines gather here, so that each task allocates only its own output. */
let buffer = Buffer.allocUnsafeSlow(1 << 16);

/** Ranks a batch of topics and gives their rankings or their part of the run. */
export const retrieveTask = defineTask<RetrieveInput, RetrieveOutput>({
  name: 'retrieve',
  pure: true,
  async run({ view, settings, topics, tag, firstRank, keep, docids, packed, writesQueries, cache }) {
    const index = await sharedIndex(view);
    const ranker = openRanker(index, settings, cache);
    const searcher = Searcher.of(index);
    const before = searcher.counts;
    const output: Pick<RetrieveOutput, 'rankings' | 'queries' | 'results' | 'latencies' | 'warnings'> = {
      rankings: [],
      queries: '',
      results: [],
      latencies: [],
      warnings: [],
    };
    let used = 0;
    function write(lines: Uint8Array): void {
      if (used + lines.length > buffer.length)
        buffer = Buffer.concat([buffer.subarray(0, used)], 2 * (used + lines.length));
      buffer.set(lines, used);
      used += lines.length;
    }
    for (const { id, text } of topics) {
      const notice = (message: string) => output.warnings.push({ topic: id, message });
      const start = process.hrtime.bigint();
      const query = inTopic(id, () => ranker.expand(ranker.parse(text, notice), notice));
      const { documents, scores } = inTopic(id, () => ranker.search(query, notice));
      output.latencies.push(Number(process.hrtime.bigint() - start) / 1e6);
      const ranking = { documents: documents.subarray(0, keep), scores: scores.subarray(0, keep) };
      output.results.push(ranking.documents.length);
      if (packed) output.rankings.push(searcher.pack(ranking));
      else if (docids) write(numberedLines(ranking, id, tag, firstRank));
      else searcher.format(ranking, { topic: id, tag, firstRank }, write);
      if (writesQueries) output.queries += `${id}\t${formatExpanded(weightsOf(query), splitExpanded(text).original)}\n`;
    }
    const after = searcher.counts;
    return {
      ...output,
      lines: Buffer.from(buffer.subarray(0, used)),
      postingsDecoded: after.postingsDecoded - before.postingsDecoded,
      documentsScored: after.documentsScored - before.documentsScored,
    };
  },
});

export function numberedLines(
  { documents, scores }: IndexRanking,
  topic: string,
  tag: string,
  firstRank: number,
): Buffer {
  const line = (document: number, i: number) =>
    `${topic} Q0 ${document} ${firstRank + i} ${scores[i].toFixed(10)} ${tag}\n`;
  return Buffer.from(Array.from(documents, line).join(''));
}
