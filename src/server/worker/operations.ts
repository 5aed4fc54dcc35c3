// Answers requests for an explanation, for a batch of rankings and for features.
import { unpackRanking } from '../../formats/runs/packed.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { inlineRunner } from '../../jobs/inline.ts';
import { streamFeatures } from '../../learning/features/features.ts';
import { defaultsOf } from '../../notation/resolve-options.ts';
import { explainOperation } from '../../operations/explain.ts';
import { quietContext } from '../../operations/operation.ts';
import { searchOperation } from '../../operations/search.ts';
import { rankingOf } from '../../search/options.ts';
import type { Parameters } from '../parameters.ts';
import { refusePaths, type Served } from './served.ts';

/** One job keeps an operation's tasks in this worker. */
const IN_THIS_PROCESS = { jobs: 1 };

export async function explain(served: Served, input: Parameters<'explain'>): Promise<string> {
  const options = { ...defaultsOf(explainOperation.options), ...served.rankingOptions(input), ...IN_THIS_PROCESS };
  return served.reply(await explainOperation.run({ ...options, doc: input.docid }, quietContext(served.warn)));
}

export async function batch(served: Served, input: Parameters<'batch'> & { topics: Topic[] }): Promise<string> {
  const options = { ...defaultsOf(searchOperation.options), ...served.rankingOptions(input), ...IN_THIS_PROCESS };
  const results = (await searchOperation.run(options, quietContext(served.warn))).map((ranking) => {
    const { docnos, scores } = unpackRanking(ranking);
    return { id: ranking.id, candidates: docnos.map((docid, i) => ({ docid, score: scores[i], rank: i + 1 })) };
  });
  return served.reply({ results });
}

export async function features(served: Served, input: Parameters<'features'> & { topics: Topic[] }): Promise<string> {
  refusePaths({}, input.feature);
  const options = {
    sample: rankingOf(served.rankingOptions(input)),
    features: input.feature,
    normalisation: input.normalise,
    cache: served.place.cache,
    mayBeEmpty: true,
    product: 'rows',
  } as const;
  const { summary, parts } = await streamFeatures(served.index, input.topics, options, inlineRunner, served.warn);
  const width = summary.features.length;
  const results: object[] = [];
  for await (const { rows } of parts) {
    for (const { topic: id, docnos, values } of rows) {
      const candidates = docnos.map((docid, i) => {
        const own = [...values.subarray(i * width, (i + 1) * width)];
        return { docid, score: own[0], rank: i + 1, features: own };
      });
      results.push({ id, candidates });
    }
  }
  return served.reply({ features: summary.features, results });
}
