// The dry run. It looks in the cache to find out which steps of an experiment still have to run.
import type { Topic } from '../../formats/topics/read.ts';
import { hashValue } from '../../jobs/store/key.ts';
import type { CachedStage } from '../cached-stage.ts';
import type { PipelineEngine } from '../engine.ts';
import type { Pipeline, PipelineStep, StageFit, TrainingSet } from '../stages/stage.ts';
import { type CheckedExperiment, fitSystem } from './experiment.ts';
import { describeIndex, type ExperimentIndex, type Indexes } from './indexes.ts';

export interface Plan {
  topics: number;
  folds: number;
  indexes: { index: string; state: ReturnType<ExperimentIndex['state']> }[];
  systems: { name: string; stages: PlannedStage[] }[];
}

export interface PlannedStage {
  stage: string;
  setting: string;
  state: 'cached' | 'to run';
  /** A stage that needs fitting has one fit for each fold, and one on all topics. */
  fits?: { cached: number; total: number };
  /** The other collection that it is fitted on. */
  fitOn?: string;
  /** The earlier system that does this work. */
  sharedWith?: string;
}

/** One step in one fit. It has no `flow` if its own setting, or that of an earlier step, is still to be chosen. */
interface Node {
  step: PipelineStep;
  inputs: Node[];
  flow?: CachedStage;
}

export async function planExperiment(
  checked: CheckedExperiment,
  indexes: Indexes,
  engine: PipelineEngine,
): Promise<Plan> {
  const owners = new Map<string, string>();
  const systems: Plan['systems'] = [];
  for (const system of checked.systems) {
    const rounds = await fitSystem(system, checked, (sets) =>
      sets.map((set) => ({ chain: trace(system.pipeline, set, engine), training: [...set.train, ...set.validation] })),
    );
    const pending = new Set<PipelineStep>();
    const fitCounts = new Map<PipelineStep, number>();
    const distinct = new Set(rounds.map(({ fit }) => fit));
    for (const { chain, training } of distinct) {
      for (const node of chain) {
        if (!('fit' in node.step) || node.step.borrowed) continue;
        if (node.flow) fitCounts.set(node.step, (fitCounts.get(node.step) ?? 0) + 1);
        else demand(node, training, pending);
      }
    }
    for (const { fit, ranked } of rounds) demand(fit.chain[fit.chain.length - 1], ranked, pending);
    const stages = system.pipeline.map((step, i): PlannedStage => {
      const identity = identityOf(system.pipeline.slice(0, i + 1));
      const sharedWith = owners.get(identity);
      if (!sharedWith) owners.set(identity, system.name);
      const fitOn = 'fit' in step ? step.borrowed?.from : undefined;
      const fits = 'fit' in step && !fitOn ? { cached: fitCounts.get(step) ?? 0, total: distinct.size } : undefined;
      const state = pending.has(step) ? 'to run' : 'cached';
      return { stage: step.kind, setting: step.name, state, fits, fitOn, sharedWith };
    });
    systems.push({ name: system.name, stages });
  }
  return {
    topics: checked.qrels.size,
    folds: checked.splits.length - 1,
    indexes: [...indexes.all.values()].map((each) => ({ index: describeIndex(each.description), state: each.state() })),
    systems,
  };
}

/** The cached fit, if there is one, of each step that needs fitting, in the order in which they are fitted. */
export function cachedFits(
  pipeline: Pipeline,
  training: TrainingSet,
  engine: PipelineEngine,
): (StageFit | undefined)[] {
  const fits: (StageFit | undefined)[] = [];
  trace(pipeline, training, engine, fits);
  return fits;
}

function trace(pipeline: Pipeline, training: TrainingSet, engine: PipelineEngine, fits: unknown[] = []): Node[] {
  const chain: Node[] = [];
  for (const step of pipeline) {
    const inputs =
      step.systems?.flatMap((system) => trace(system, training, engine, fits).slice(-1)) ?? chain.slice(-1);
    const flows = inputs.flatMap(({ flow }) => flow ?? []);
    const node: Node = { step, inputs };
    chain.push(node);
    const hasInputs = flows.length === inputs.length;
    const fit = 'fit' in step && hasInputs ? engine.knownFit(step, flows, training)?.value : undefined;
    if ('fit' in step) fits.push(fit);
    if (!hasInputs) continue;
    const fixed = 'fit' in step ? fit && step.at(fit) : step;
    node.flow = fixed && engine.flow(fixed, flows);
  }
  return chain;
}

/** Marks the steps that must run to give these topics' rows. */
function demand({ step, inputs, flow }: Node, topics: readonly Topic[], pending: Set<PipelineStep>): void {
  const missing = flow?.missing(topics) ?? topics;
  if (missing.length === 0) return;
  pending.add(step);
  for (const input of inputs) demand(input, missing, pending);
}

function identityOf(pipeline: Pipeline): string {
  return hashValue(
    pipeline.map((step) => [step.kind, step.key, 'fit' in step && step.borrowed?.from, step.systems?.map(identityOf)]),
  );
}
