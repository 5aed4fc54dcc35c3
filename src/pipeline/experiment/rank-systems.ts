import type { Warn } from '../../base/errors.ts';
import { counted, listed } from '../../base/phrases.ts';
import type { Extra } from '../../evaluation/comparison/comparison.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { summariseContents } from '../../index/inspection.ts';
import { inlineRunner } from '../../jobs/inline.ts';
import { type Cache, isAboutCache } from '../../jobs/store/cache.ts';
import { cacheKey } from '../../jobs/store/key.ts';
import type { Runner } from '../../jobs/task.ts';
import { retrieve } from '../../search/retrieve.ts';
import type { FittedPipeline, PipelineEngine } from '../engine.ts';
import { atKey } from '../stages/keys.ts';
import type { RowReader } from '../stages/stage.ts';
import { type CheckedExperiment, type CheckedSystem, roundsOf } from './experiment.ts';

export interface RankedSystem extends CheckedSystem {
  /** Each topic's row, from the round that did not train on it. */
  read: RowReader;
  /** The first is fitted on all topics. */
  rounds: { fold?: string; fitted: FittedPipeline }[];
}

/** Fits and ranks every system, fold by fold. */
export async function rankSystems(
  checked: CheckedExperiment,
  engine: PipelineEngine,
  warn: Warn,
  say: (message: string) => void,
) {
  const work = checked.systems.map((system) => ({
    system,
    rounds: roundsOf(system, checked),
    fitted: [] as RankedSystem['rounds'],
    readers: [] as RowReader[],
    done: [] as PipelineEngine['done'],
  }));
  for (const round of checked.rounds.keys()) {
    for (const { system, rounds, fitted, readers, done } of work.filter((each) => round < each.rounds.length)) {
      const { fold, training, ranked } = rounds[round];
      const own: Warn = (message) => warn(isAboutCache(message) ? message : `${system.name}: ${message}`);
      await atKey(fold === undefined ? system.name : `${system.name}, fold ${fold}`, async () => {
        const made = await engine.fit(system.pipeline, training, own);
        fitted.push({ fold, fitted: made });
        if (ranked.length > 0) readers[round] = await made.flow.rows(ranked, own);
      });
      done.push(...engine.done.splice(0));
      if (round === rounds.length - 1) say(`${system.name}: ${describeWork(done)}`);
    }
  }
  const roundOf = new Map(checked.rounds.flatMap(({ ranked }, round) => ranked.map(({ id }) => [id, round] as const)));
  return work.map(
    ({ system, fitted, readers }): RankedSystem => ({
      ...system,
      rounds: fitted,
      read: (topic) => readers[fitted.length > 1 ? (roundOf.get(topic.id) as number) : 0](topic),
    }),
  );
}

/** Such as "6 fits of retrieve and 2 passes of features". */
function describeWork(done: PipelineEngine['done']): string {
  const counts = new Map<string, number>();
  for (const { kind, work } of done) counts.set(`${work} ${kind}`, (counts.get(`${work} ${kind}`) ?? 0) + 1);
  const parts = [...counts].map(([key, count]) => {
    const [work, kind] = key.split(' ');
    return `${counted(count, work, work === 'pass' ? 'passes' : 'fits')} of ${kind}`;
  });
  return listed(parts) || 'nothing to do again';
}

/** Small collections are searched again until a timing has taken this long, and the best round counts. */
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
