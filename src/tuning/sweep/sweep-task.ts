// The task that computes one block of a sweep's matrix: some topics under some settings.
import { resolveMeasure } from '../../evaluation/resolve.ts';
import { type Index, type IndexView, sharedIndex } from '../../index/read/reader.ts';
import { defineTask } from '../../jobs/task.ts';
import { inTopic } from '../../search/in-topic.ts';
import { divideIntoBatches } from './batch.ts';
import { CachingRanker, type Cell } from './caching-ranker.ts';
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
  /** The value of topic t under setting s is at `t * settings + s`. */
  values: Float64Array;
  warnings: { topic: number; message: string; settings: number[] }[];
}

const SHARED_STEP_BYTES = 256 << 20;
const MOST_RANKERS = 50_000;

/** A process keeps its parsed settings and cached steps from one task to the next. */
let kept: { index: Index; vectors: string; sharedSteps: LruCache; rankers: Map<string, CachingRanker> } | undefined;

export const sweepTask = defineTask<SweepInput, SweepOutput>({
  name: 'sweep',
  pure: true,
  async run(input, { progress }) {
    const index = await sharedIndex(input.view);
    const { sharedSteps, rankers } = openRankers(index, input);
    const measure = resolveMeasure(input.measure);
    const values = new Float64Array(input.topics.length * rankers.length);
    const warnings: SweepOutput['warnings'] = [];
    const batches = divideIntoBatches(rankers);
    for (const [t, topic] of input.topics.entries()) {
      const evaluator = new TopicEvaluator(index, topic, measure, sharedSteps);
      const settingsByWarning = new Map<string, number[]>();
      const cellOf = (s: number): Cell => ({
        ranker: rankers[s],
        warn(message) {
          if (!settingsByWarning.get(message)?.push(s)) settingsByWarning.set(message, [s]);
        },
      });
      inTopic(topic.id, () => {
        for (const batch of batches)
          for (const [i, value] of evaluator.evaluate(batch.map(cellOf)).entries())
            values[t * rankers.length + batch[i]] = value;
      });
      for (const [message, settings] of settingsByWarning) warnings.push({ topic: t, message, settings });
      progress((t + 1) / input.topics.length);
    }
    return { values, warnings };
  },
});

/** Frees the cache when its index is closed, which matters in a long-lived program. */
function forgetIndex(index: Index): void {
  if (kept?.index === index) kept = undefined;
}

function openRankers(
  index: Index,
  { settings, vectors }: SweepInput,
): { sharedSteps: LruCache; rankers: CachingRanker[] } {
  if (kept?.index !== index || kept.vectors !== vectors) {
    kept = { index, vectors, sharedSteps: new LruCache(SHARED_STEP_BYTES), rankers: new Map() };
    index.onClose(forgetIndex);
  }
  const { sharedSteps, rankers: parsed } = kept;
  if (parsed.size > MOST_RANKERS) parsed.clear();
  const rankers = unpackSettings(settings).map(([frame, model]) => {
    const key = frame + model;
    const ranker = parsed.get(key) ?? new CachingRanker(index, { ...JSON.parse(frame), model }, sharedSteps, vectors);
    parsed.set(key, ranker);
    return ranker;
  });
  return { sharedSteps, rankers };
}
