// The search operation ranks topics as the retrieve operation does, but returns the rankings and writes no run.
import type { PackedRanking } from '../formats/runs/packed.ts';
import type { Topic } from '../formats/topics/read.ts';
import type { Index } from '../index/read/reader.ts';
import { rankingOf, rankingOptions, strategyOption } from '../search/options.ts';
import { retrieveRankings } from '../search/retrieve.ts';
import { defineOperation, type OperationInput } from './operation.ts';
import { cacheFlag } from './options/cache.ts';
import { indexFlag, withIndex } from './options/open-index.ts';
import { runnerOptions, withRunner } from './options/runner.ts';

const options = { index: indexFlag, ...rankingOptions, strategy: strategyOption, cache: cacheFlag, ...runnerOptions };

export const searchOperation = defineOperation({
  options,
  async run(input: OperationInput<typeof options, { index: string | Index; topics: readonly Topic[] }>, context) {
    const settings = { ...rankingOf(input), strategy: input.strategy, cache: input.cache };
    return withIndex(input.index, (index) =>
      withRunner(input, context, async (runner) => {
        const rankings: (Topic & PackedRanking)[] = [];
        for await (const ranking of retrieveRankings(index, input.topics, settings, runner, context.warn))
          rankings.push(ranking);
        return rankings;
      }),
    );
  },
});
