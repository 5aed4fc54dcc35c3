// What re-ranking stages share. It sends each topic's best documents with their text to a scorer, shows the progress,
// and makes the new ranking from the scores.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { unpackRanking } from '../../formats/runs/packed.ts';
import type { Ranking } from '../../formats/runs/topic.ts';
import { rankScores } from '../../formats/runs/write.ts';
import { splitExpanded } from '../../formats/topics/expanded-text.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Index } from '../../index/read/reader.ts';
import { depthKey, type StageKeys, type StageValues } from './keys.ts';
import { inBatches } from './rows.ts';
import {
  type ExecutionContext,
  emptyRow,
  type IndexSource,
  type Scope,
  type TopicRow,
  type Transformer,
} from './stage.ts';

export const rerankingKeys = {
  depth: depthKey('how many documents of each topic to re-rank (default: all)'),
  keepRest: { type: 'switch', about: 'keep the documents past the depth, in their order, below the re-ranked ones' },
} as const satisfies StageKeys;

export interface Request {
  topic: string;
  query: string;
  documents: { docno: string; score: number; text?: string }[];
}

export type Answer = [topic: string, scores: number[]];

/** Yields a score for each document of each request, in any order of topics. `sizes` has each request's length. */
export type Reranker = (
  requests: Iterable<Request>,
  sizes: ReadonlyMap<string, number>,
  context: ExecutionContext,
) => AsyncIterable<Answer>;

/** The index that has the documents' text. `otherWay` continues the advice for an index without it. */
export function textSource(scope: Scope, otherWay = ''): IndexSource {
  const source = scope.source();
  if (source.schema.view.contents.storeText) return source;
  throw new InputError(`the index keeps no text to send. Index with store-text${otherWay}.`);
}

/** The working part of a re-ranking step, whose cache key must cover `rerankingKeys`. Without a source, no text is sent. */
export function rerankingWith(
  { depth, keepRest }: StageValues<typeof rerankingKeys>,
  source: IndexSource | undefined,
  rerank: Reranker,
): Pick<Transformer, 'startsSlowly' | 'transform'> {
  if (keepRest && depth === undefined) throw new InputError('keep-rest needs a depth, below which the rest is kept');
  return {
    startsSlowly: true,
    async *transform(topics, [input], context) {
      const read = await input.rows(topics, context.warn);
      const rowOf = (topic: Topic): TopicRow => ({ ...emptyRow(topic), ...unpackRanking(read(topic), depth) });
      const asked = new Map<string, Topic>();
      const sizes = new Map<string, number>();
      for (const topic of topics) {
        const size = Math.min(read(topic).scores.length, depth ?? Infinity);
        if (size === 0) yield emptyRow(topic);
        else {
          asked.set(topic.id, topic);
          sizes.set(topic.id, size);
        }
      }
      if (asked.size === 0) return;
      const index = await source?.open();
      const batches = [...inBatches(asked.values(), ({ id }) => sizes.get(id) ?? 0)];
      const requests = requestsInBatches(batches, (batch) => requestsOf(batch.map(rowOf), index));
      const progress = context.observer?.begin('re-ranking');
      let done = 0;
      try {
        for await (const [id, scores] of rerank(requests, sizes, context)) {
          const topic = asked.get(id) as Topic;
          const { docnos } = unpackRanking(read(topic), keepRest ? undefined : depth);
          progress?.update(++done, asked.size);
          yield { ...emptyRow(topic), ...rankAboveRest(docnos, scores) };
        }
      } finally {
        progress?.end();
      }
    },
  };
}

/** `scores` are those of the first docnos. The others get falling scores below them, so any evaluator keeps the order. */
function rankAboveRest(docnos: readonly string[], scores: readonly number[]): Ranking {
  const lowest = scores.reduce((least, score) => Math.min(least, score));
  // The step grows with the scores, so that it shows even in the 32-bit floats that some evaluators use.
  const step = Math.max(1, Math.abs(lowest) / 1e6);
  const rest = docnos.slice(scores.length).map((_, i) => lowest - step * (i + 1));
  return rankScores(docnos, [...scores, ...rest]);
}

/** The first batch is checked at once, so that a run from another collection is refused before the scorer starts. */
function requestsInBatches(
  [first, ...later]: Topic[][],
  open: (batch: Topic[]) => Iterable<Request>,
): Iterable<Request> {
  const checked = open(first);
  function* requests(): Generator<Request> {
    yield* checked;
    for (const batch of later) yield* open(batch);
  }
  return requests();
}

/** Makes the requests lazily, so that only one topic's text is in memory at a time. */
function requestsOf(rows: readonly TopicRow[], index?: Index): Iterable<Request> {
  const numbers = index?.findDocuments(rows.flatMap(({ docnos }) => docnos));
  for (const { id, docnos } of numbers ? rows : []) {
    const absent = docnos.find((docno) => !numbers?.has(docno));
    if (absent !== undefined)
      throw new InputError(`topic ${id} has the document ${quoted(absent)}, whose text the index lacks`);
  }
  function* requests(): Generator<Request> {
    for (const { id, text, docnos, scores } of rows) {
      // Text is compressed in blocks. Reading documents in the index's order decompresses each block only once.
      const rising = docnos.flatMap((docno) => numbers?.get(docno) ?? []).sort((a, b) => a - b);
      const texts = new Map(rising.map((document) => [document, index?.text(document)]));
      const documents = docnos.map((docno, i) => ({
        docno,
        score: scores[i],
        text: texts.get(numbers?.get(docno) ?? -1),
      }));
      yield { topic: id, query: splitExpanded(text).original, documents };
    }
  }
  return requests();
}
