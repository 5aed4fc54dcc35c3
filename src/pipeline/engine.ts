// Fits and runs pipelines. Every result is named by a hash of what it comes from, so systems and folds that have a
// step in common share its work, and an edit leaves all that it does not touch.

import { InputError, type Warn } from '../base/errors.ts';
import type { Topic } from '../formats/topics/read.ts';
import type { Cache } from '../jobs/store/cache.ts';
import { cacheKey, hashValue } from '../jobs/store/key.ts';
import type { Runner } from '../jobs/task.ts';
import { CachedStage, type RowStore, withWarnings } from './cached-stage.ts';
import { type RowRecords, Spill } from './spill.ts';
import type {
  Estimator,
  ExecutionContext,
  Pipeline,
  StageFit,
  StageOutput,
  TrainingSet,
  Transformer,
} from './stages/stage.ts';

/** A pipeline with nothing left to fit. */
export interface FittedPipeline {
  flow: StageOutput;
  steps: { step: Transformer; fit?: StageFit; systems: FittedPipeline[] }[];
}

interface CachedFit {
  value: StageFit;
  warnings: string[];
}

const KIND = 'fits';

export class PipelineEngine {
  /** The work that was really done, in order. */
  readonly done: { kind: string; work: 'fit' | 'pass' }[] = [];
  private readonly flows = new Map<string, CachedStage>();
  private readonly fits = new Map<string, CachedFit>();
  private readonly trainings = new WeakMap<TrainingSet, string>();
  private readonly store: RowStore;

  /** Rows go to `records`, which by default keeps them in memory. They go to the cache too if it outlasts the run. */
  constructor(
    private readonly runner: Runner,
    private readonly cache?: Cache,
    { records = new Spill(), cachesRows = true }: { records?: RowRecords; cachesRows?: boolean } = {},
  ) {
    this.store = { records, numbers: new Map(), cache: cachesRows ? cache : undefined };
  }

  /** Fits each step in turn, on rows that come from the steps fitted before it. Fused systems get the same topics. */
  async fit(
    pipeline: Pipeline,
    training: TrainingSet | undefined,
    warn: Warn,
    start?: StageOutput,
  ): Promise<FittedPipeline> {
    const steps: FittedPipeline['steps'] = [];
    let flow = start;
    for (const given of pipeline) {
      const systems: FittedPipeline[] = [];
      for (const system of given.systems ?? []) systems.push(await this.fit(system, training, warn));
      const inputs = given.systems ? systems.map((each) => each.flow) : flow && !given.search ? [flow] : [];
      const fit = 'fit' in given ? await this.fitStep(given, inputs, training, warn) : undefined;
      const step = 'fit' in given ? given.at(fit as StageFit) : given;
      steps.push({ step, fit, systems });
      flow = this.flow(step, inputs);
    }
    return { flow: flow as StageOutput, steps };
  }

  flow(step: Transformer, inputs: readonly StageOutput[]): CachedStage {
    const key = cacheKey([step.kind, step.key, inputs.map((input) => input.key)]);
    const flow =
      this.flows.get(key) ??
      new CachedStage(key, step.search, (topics, warn) => this.pass(step, inputs, topics, warn), this.store);
    this.flows.set(key, flow);
    return flow;
  }

  /** A fit that needs no work. */
  knownFit(step: Estimator, inputs: readonly StageOutput[], training: TrainingSet): CachedFit | undefined {
    const key = this.fitKey(step, inputs, training);
    return this.fits.get(key) ?? this.cache?.get<CachedFit>(KIND, key);
  }

  private async *pass(step: Transformer, inputs: readonly StageOutput[], topics: readonly Topic[], warn: Warn) {
    yield* step.transform(topics, inputs, this.context(warn));
    this.done.push({ kind: step.kind, work: 'pass' });
  }

  private context(warn: Warn): ExecutionContext {
    return { runner: this.runner, warn, cache: this.cache?.folder, records: this.store.records };
  }

  private async fitStep(
    step: Estimator,
    inputs: readonly StageOutput[],
    training: TrainingSet | undefined,
    warn: Warn,
  ) {
    if (!training) throw new InputError(`${step.kind} ${step.name} must be fitted before it can transform`);
    const { cache } = this;
    const key = this.fitKey(step, inputs, training);
    let kept = this.knownFit(step, inputs, training);
    if (!kept) {
      kept = await withWarnings((own) => step.fit(training, inputs, this.context(own)), warn);
      cache?.put(KIND, key, kept);
      this.done.push({ kind: step.kind, work: 'fit' });
    }
    this.fits.set(key, kept);
    for (const message of kept.warnings) warn(message);
    return kept.value;
  }

  private fitKey(step: Estimator, inputs: readonly StageOutput[], training: TrainingSet): string {
    const { topics, qrels, isFold } = training;
    const seen =
      this.trainings.get(training) ??
      hashValue(JSON.stringify([isFold, topics.map(({ id, text }) => [id, text, [...(qrels.get(id) ?? [])]])]));
    this.trainings.set(training, seen);
    return cacheKey([step.kind, step.key, inputs.map((input) => input.key), seen]);
  }
}
