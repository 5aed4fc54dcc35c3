// The query operation ranks one query on an open index, in the calling process. It is for interactive use, so it can
// also give each result's text and a snippet.
import { unpackRanking } from '../formats/runs/packed.ts';
import type { Ranking } from '../formats/runs/topic.ts';
import type { Index } from '../index/read/reader.ts';
import type { OptionSet } from '../notation/options.ts';
import { Searcher } from '../search/matching/searcher.ts';
import { rankingOf, rankingOptions } from '../search/options.ts';
import { prepareTopics } from '../search/prepare-topics.ts';
import { openRanker } from '../search/ranker.ts';
import { packResults } from '../search/ranking-collector.ts';
import { type SnippetPiece, snippetMaker } from '../search/snippet.ts';
import type { OperationContext, OperationInput } from './operation.ts';
import { cacheFlag } from './options/cache.ts';

const options = { ...rankingOptions, cache: cacheFlag } as const satisfies OptionSet;

export type QueryRequest = OperationInput<typeof options, { index: Index; id: string; query: string }>;

export interface QueryResult extends Ranking {
  /** The settings in the notation. */
  name: string;
  /** The results' numbers in the index. */
  documents: Uint32Array;
  snippetOf(text: string): SnippetPiece[];
}

/** It writes nothing, so it needs none of the checks of `defineOperation`. */
export const queryOperation = {
  options,
  async run(input: QueryRequest, { warn }: Pick<OperationContext, 'warn'>): Promise<QueryResult> {
    const { index, id, query: text } = input;
    const settings = rankingOf(input);
    const ranker = openRanker(index, settings, input.cache);
    const [topic] = await prepareTopics(index, [{ id, text }], settings, warn);
    const query = ranker.expand(ranker.parse(topic.text, warn), warn);
    const results = ranker.results(topic, query, warn);
    let maker: QueryResult['snippetOf'] | undefined;
    return {
      name: ranker.name,
      documents: results.documents,
      ...unpackRanking(packResults(Searcher.of(index), results)),
      snippetOf(whole) {
        maker ??= snippetMaker(index.analyser, query);
        return maker(whole);
      },
    };
  },
};
