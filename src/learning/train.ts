import type { Warn } from '../base/errors.ts';
import { DEFAULT_SEED } from '../base/random.ts';
import { resolveMeasure } from '../evaluation/resolve.ts';
import { type Dataset, joinDatasets } from '../formats/letor/dataset.ts';
import { inlineRunner } from '../jobs/inline.ts';
import { type Runner, runAll } from '../jobs/task.ts';
import { type FitRequest, fitHere, fitTask, type TopicSplit, type TrainedModel } from './fit.ts';
import type { TrainingProgress } from './learner.ts';
import { findLearner } from './learners/list.ts';
import { alignColumns } from './model/columns.ts';
import type { LearnedModel } from './model/model.ts';
import { withSpillFiles } from './spill-files.ts';

export const DEFAULT_MEASURE = 'nDCG@10';
const SECONDS_PER_VALUE = 1e-6;

export interface TrainOptions {
  /** What validation scores, and what CoordinateAscent climbs. */
  measure?: string;
  seed?: number;
  runner?: Runner;
  warn?: Warn;
  report?(step: TrainingProgress): void;
}

/** Trains one learner, named in the notation. The model depends on the data and the seed, never on the runner. */
export async function train(learner: string, dataset: Dataset, validation?: Dataset, options: TrainOptions = {}) {
  const { measure = DEFAULT_MEASURE, seed = DEFAULT_SEED, runner = inlineRunner } = options;
  const { warn = () => {}, report = () => {} } = options;
  const held = validation && alignColumns(validation, dataset, warn, { owner: 'the training data' });
  const training = { dataset, validation: held, measure: resolveMeasure(measure), seed, runner, report };
  const remote = findLearner(learner).learner.threaded && runner.remote;
  const model = remote
    ? await withFitter(
        dataset,
        held,
        options,
        async (fitAll) => (await fitAll([{ learner, ...wholeSplit(dataset, held) }]))[0].model,
      )
    : await fitHere(learner, training);
  warnIfConstant(model, warn);
  return model;
}

export type Fitter = (requests: readonly FitRequest[]) => Promise<TrainedModel[]>;

/** Lends a function that trains many models at once, as tasks. The validation topics follow the dataset's own. */
export function withFitter<T>(
  dataset: Dataset,
  validation: Dataset | undefined,
  { measure = DEFAULT_MEASURE, seed = DEFAULT_SEED, runner = inlineRunner }: TrainOptions,
  use: (fitAll: Fitter) => Promise<T>,
): Promise<T> {
  return withSpillFiles(runner, (shelve) => {
    const file = shelve(joinDatasets(validation ? [dataset, validation] : [dataset]));
    return use((requests) =>
      runAll(runner, fitTask, {
        label: 'training',
        inputs: requests.map((request) => ({ ...request, file, measure, seed })),
        seconds: SECONDS_PER_VALUE * dataset.values.length * requests.length,
      }),
    );
  });
}

export function wholeSplit({ topics }: Dataset, validation: Dataset | undefined): TopicSplit {
  return { train: [...topics.keys()], validation: validation?.topics.map((_, t) => topics.length + t) ?? [], test: [] };
}

export function warnIfConstant(model: LearnedModel, warn: Warn): void {
  if (model.kind === 'linear' ? model.weights.some(Boolean) : model.trees.some(({ feature }) => feature.length > 0))
    return;
  const remedy = model.kind === 'trees' ? ', and that there are rows enough for two leaves of minRows' : '';
  warn(`the model gives every document the same score. Check that the features vary within topics${remedy}.`);
}
