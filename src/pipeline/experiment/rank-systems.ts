// Fits each system of an experiment and ranks the topics with it, and measures the size and speed of its search.
import type { Warn } from '../../base/errors.ts';
import { counted, listed } from '../../base/phrases.ts';
import { firstOfEachKind, mergeWarnings, note } from '../../base/warnings.ts';
import type { Extra } from '../../evaluation/comparison/comparison.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { summariseContents } from '../../index/inspection.ts';
import { inlineRunner } from '../../jobs/inline.ts';
import { type Cache, isAboutCache } from '../../jobs/store/cache.ts';
import { cacheKey } from '../../jobs/store/key.ts';
import type { Runner } from '../../jobs/task.ts';
import { retrieve } from '../../search/retrieve.ts';
import { isAboutEmptyTopics } from '../../search/run-summary.ts';
import type { FittedPipeline, PipelineEngine } from '../engine.ts';
import { atKey } from '../stages/keys.ts';
import type { RowReader } from '../stages/stage.ts';
import { type CheckedExperiment, type CheckedSystem, fitSystem } from './experiment.ts';
import { describeLearning } from './learning-gain.ts';

export interface RankedSystem extends CheckedSystem {
  /** Reads a topic's row, which comes from the fit that did not train on that topic. */
  read: RowReader;
  /** The final fit, and then one for each fold. */
  rounds: { fold?: string; fitted: FittedPipeline }[];
}

export async function rankSystems(
  checked: CheckedExperiment,
  engine: PipelineEngine,
  warn: Warn,
  say: (message: string) => void,
): Promise<RankedSystem[]> {
  const systems: RankedSystem[] = [];
  await mergeWarnings(warn, async (about) => {
    for (const system of checked.systems) {
      const { name, pipeline } = system;
      const named = firstOfEachKind(about(name));
      const own: Warn = (message) => {
        if (isAboutCache(message)) warn(message);
        // The evaluation lists the judged topics without results, for all folds together.
        else named(isAboutEmptyTopics(message) ? note(message) : message);
      };
      const fits = await atKey(name, () => fitSystem(system, checked, (sets) => engine.fit(pipeline, sets, own)));
      const parts = fits.map(({ fit, ranked }) => ({ flow: fit.flow, topics: ranked }));
      await atKey(name, () => engine.rerankTogether(parts, own));
      const readers = new Map<string, RowReader>();
      for (const { fold, fit, ranked } of fits) {
        const read = await atKey(fold === undefined ? name : `${name}, fold ${fold}`, () => fit.flow.rows(ranked, own));
        for (const { id } of ranked) readers.set(id, read);
      }
      systems.push({
        ...system,
        rounds: fits.map(({ fold, fit }) => ({ fold, fitted: fit })),
        read: (topic) => (readers.get(topic.id) as RowReader)(topic),
      });
      const learning = await describeLearning(fits, checked.qrels, own);
      for (const sentence of [describeWork(engine.done.splice(0)), ...learning]) say(`${name}: ${sentence}`);
    }
  });
  return systems;
}

const VERBS: Record<string, string> = {
  retrieve: 'retrieved',
  run: 'read',
  fuse: 'fused',
  features: 'computed features for',
};

/** For example, "computed features for 50 rankings and trained 6 models". */
function describeWork(done: PipelineEngine['done']): string {
  const totals = new Map<string, PipelineEngine['done'][number]>();
  for (const each of done) {
    const key = `${each.work} ${each.kind}`;
    totals.set(key, { ...each, count: each.count + (totals.get(key)?.count ?? 0) });
  }
  const parts = [...totals.values()].map(({ kind, work, count }) => {
    if (work === 'transform') return `${VERBS[kind] ?? 're-ranked'} ${counted(count, 'ranking')}`;
    return kind === 'learn' ? `trained ${counted(count, 'model')}` : `tuned ${kind} ${counted(count, 'time')}`;
  });
  return listed(parts) || 'cached';
}

/** The search is repeated until timing it has taken at least this long, and the fastest repetition counts. */
const LEAST_TIMING_MS = 150;

/** The size of the index that a system searches, and the mean time of that search once it is warm. */
export async function efficiencyOf(
  { rounds }: RankedSystem,
  topics: readonly Topic[],
  runner: Runner,
  cache: Cache,
): Promise<Extra[]> {
  const { search } = rounds[0].fitted.steps[0].step;
  if (!search) return [];
  const index = await search.source.open();
  const latency = await cache.remember('timings', cacheKey([search.source.key, search.settings, topics]), async () => {
    const options = { ...search.settings, output: null, cache: cache.folder };
    const means: number[] = [];
    for (const start = performance.now(); means.length < 2 || performance.now() - start < LEAST_TIMING_MS; ) {
      const summary = await retrieve(index, topics, options, runner.remote ? runner : inlineRunner, () => {});
      means.push(summary.latency.mean);
    }
    return Math.min(...means);
  });
  const megabytes = summariseContents(index.view.contents).bytes / 1e6;
  return [
    { name: 'Index (MB)', value: megabytes, text: megabytes.toFixed(megabytes < 10 ? 3 : 1) },
    { name: 'Search (ms)', value: latency, text: latency.toFixed(3) },
  ];
}
