// Divides a dense search into batches of topics, and ranks each batch in one pass over the embeddings.
import type { LocalModel } from '../../encoders/model-folder.ts';
import { splitExpanded } from '../../formats/topics/expanded-text.ts';
import type { EmbeddingsReader } from '../../index/read/embeddings.ts';
import { type Index, sharedIndex } from '../../index/read/reader.ts';
import { defineTask, type Runner } from '../../jobs/task.ts';
import { Searcher } from '../matching/searcher.ts';
import { firstOf } from '../ranking.ts';
import { RankingCollector } from '../ranking-collector.ts';
import { fillDepth } from '../results/fill.ts';
import { warnOfOwnDocument } from '../results/own-document.ts';
import { type SearchTopic, selectionFor, selects } from '../results/select.ts';
import type { RetrieveInput, RetrieveOutput } from '../retrieve-task.ts';
import { queryEncoder, queryVector } from './queries.ts';
import { DenseSearcher } from './searcher.ts';

/** Larger batches share more of the reading, but each query's shortlist takes about 100 bytes for each result. */
const MOST = { topics: 512, results: 250_000 };
/** The estimated seconds on one core: to read a stored value, to multiply it for one query, and to encode a query. */
const SECONDS = { read: 3e-9, multiply: 1e-10, encode: 3e-3 };

export function searchDensely(
  index: Index,
  topics: readonly SearchTopic[],
  common: Omit<RetrieveInput, 'topics'>,
  runner: Runner,
): AsyncIterable<RetrieveOutput> {
  const { contents } = index.view;
  const { depth, encoder } = common.settings;
  const needsModel = encoder !== undefined || topics.some(({ vector }) => !vector);
  const model = needsModel ? queryEncoder(contents, encoder) : undefined;
  const { documents } = index.statistics;
  const size = Math.ceil(Math.min(MOST.topics, MOST.results / Math.min(depth, documents), topics.length / runner.jobs));
  const inputs = [];
  for (let first = 0; first < topics.length; first += size)
    inputs.push({ ...common, model, topics: topics.slice(first, first + size) });
  const values = documents * (contents.embeddings?.dimensions ?? 0);
  const each = values * SECONDS.multiply + (model?.runtime ? SECONDS.encode : 0);
  return runner.map(denseTask, { label: 'retrieving', inputs, seconds: values * SECONDS.read + topics.length * each });
}

export const denseTask = defineTask<RetrieveInput & { model?: LocalModel }, RetrieveOutput>({
  name: 'dense',
  pure: true,
  async run({ view, settings, topics, model, ...form }) {
    const index = await sharedIndex(view);
    const searcher = DenseSearcher.of(index, index.embeddings as EmbeddingsReader);
    const start = performance.now();
    // A query without text or without a known word would only rank documents by chance.
    const vectors = new Map<SearchTopic, Float32Array>();
    for (const topic of topics) {
      if (!topic.vector && !splitExpanded(topic.text).original.trim()) continue;
      const vector = await queryVector(view.contents, topic, model);
      if (vector.some(Boolean)) vectors.set(topic, vector);
    }
    const { depth } = settings;
    const searched = selects(settings) ? 2 * depth + 32 : depth;
    const rankings = searcher.search([...vectors.values()], searched).values();
    const collector = new RankingCollector(Searcher.of(index), form);
    const warnings: RetrieveOutput['warnings'] = [];
    for (const topic of topics) {
      const vector = vectors.get(topic);
      const best = (vector && rankings.next().value) || { documents: new Uint32Array(0), scores: new Float64Array(0) };
      const search = (deeper: number) =>
        vector && deeper > searched ? searcher.search([vector], deeper)[0] : firstOf(best, deeper);
      const results = selects(settings) ? fillDepth(index, search, selectionFor(topic, settings), depth) : best;
      warnOfOwnDocument(index, topic.id, results, (message) => warnings.push({ topic: topic.id, message }));
      collector.add(topic.id, results);
    }
    const latencies = new Array(topics.length).fill((performance.now() - start) / topics.length);
    const documentsScored = vectors.size * index.statistics.documents;
    return { ...collector.finish(), queries: '', latencies, warnings, postingsDecoded: 0, documentsScored };
  },
});
