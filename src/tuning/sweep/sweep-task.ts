import { resolveMeasure } from '../../evaluation/resolve.ts';
import { type Index, type IndexView, sharedIndex } from '../../index/read/reader.ts';
import { defineTask } from '../../jobs/task.ts';
import { inTopic } from '../../search/in-topic.ts';
import { CachingRanker } from './caching-ranker.ts';
import { LruCache } from './lru-cache.ts';
import { type PackedSettings, unpackSettings } from './packed-settings.ts';
import { TopicEvaluator } from './topic-evaluator.ts';
import type { SweepTopic } from './topics.ts';

export interface SweepInput {
  view: IndexView;
  measure: string;
  settings: PackedSettings;
  topics: SweepTopic[];
  /** Where the document vectors of a read-only index are kept. */
  vectors: string;
}

/** A block of the matrix. Topics and settings are numbered as in the input. */
export interface SweepOutput {
  /** By topic, then by setting. */
  values: Float64Array;
  notices: { topic: number; message: string; settings: number[] }[];
}

const SHELF_BYTES = 256 << 20;
const MOST_RANKERS = 50_000;

/** What a process keeps from one task to the next. */
let kept: { index: Index; vectors: string; shelf: LruCache; rankers: Map<string, CachingRanker> } | undefined;

/** Measures some topics under some settings. */
export const sweepTask = defineTask<SweepInput, SweepOutput>({
  name: 'sweep',
  pure: true,
  async run(input, { progress }) {
    const index = await sharedIndex(input.view);
    const { shelf, rankers } = openRankers(index, input);
    const measure = resolveMeasure(input.measure);
    const values = new Float64Array(input.topics.length * rankers.length);
    const notices: SweepOutput['notices'] = [];
    for (const [t, topic] of input.topics.entries()) {
      const judge = new TopicEvaluator(index, topic, measure, shelf);
      const heard = new Map<string, number[]>();
      let s = 0;
      const notice = (message: string) => {
        if (!heard.get(message)?.push(s)) heard.set(message, [s]);
      };
      inTopic(topic.id, () => {
        for (; s < rankers.length; s++) values[t * rankers.length + s] = judge.valueUnder(rankers[s], notice);
      });
      for (const [message, settings] of heard) notices.push({ topic: t, message, settings });
      progress((t + 1) / input.topics.length);
    }
    return { values, notices };
  },
});

/** A long-lived program should not keep the shelf of an index that it has closed. */
function forgetIndex(index: Index): void {
  if (kept?.index === index) kept = undefined;
}

function openRankers(index: Index, { settings, vectors }: SweepInput): { shelf: LruCache; rankers: CachingRanker[] } {
  if (kept?.index !== index || kept.vectors !== vectors) {
    kept = { index, vectors, shelf: new LruCache(SHELF_BYTES), rankers: new Map() };
    index.onClose(forgetIndex);
  }
  const { shelf, rankers: parsed } = kept;
  if (parsed.size > MOST_RANKERS) parsed.clear();
  const rankers = unpackSettings(settings).map(([frame, model]) => {
    const key = frame + model;
    const ranker = parsed.get(key) ?? new CachingRanker(index, { ...JSON.parse(frame), model }, shelf, vectors);
    parsed.set(key, ranker);
    return ranker;
  });
  return { shelf, rankers };
}
