import { resolveMeasure } from '../evaluation/resolve.ts';
import { type Dataset, selectColumns, selectTopics } from '../formats/letor/dataset.ts';
import { inlineRunner } from '../jobs/inline.ts';
import { interruptibly } from '../jobs/interrupt.ts';
import { defineTask } from '../jobs/task.ts';
import { formatSetting, resolveSetting } from '../notation/parameters.ts';
import { Judge } from './judge.ts';
import { checkLabels, withoutNegatives } from './labels.ts';
import type { LearnerInput } from './learner.ts';
import { findLearner } from './learners/list.ts';
import type { LearnedModel } from './model/model.ts';
import { scoreRows } from './model/predict.ts';
import { loadSpilled } from './spill-files.ts';

/** Topics by their positions in one dataset. */
export interface TopicSplit {
  train: readonly number[];
  validation: readonly number[];
  test: readonly number[];
}

export interface FitRequest extends TopicSplit {
  learner: string;
  /** The position of a feature to do without. */
  without?: number;
}

/** A model, and the measure on each of the validation and test topics. */
export interface TrainedModel {
  model: LearnedModel;
  validation: Float64Array;
  test: Float64Array;
}

/** Runs a learner from this process. */
export async function fitHere(notation: string, training: LearnerInput): Promise<LearnedModel> {
  const { learner, call } = findLearner(notation);
  const setting = resolveSetting(learner, call);
  const dataset = withoutNegatives(training.dataset);
  checkLabels(dataset);
  const model = await interruptibly(() => learner.fit(setting, { ...training, dataset }));
  return { learner: formatSetting(learner, setting), ...model };
}

export const fitTask = defineTask({
  name: 'fit',
  pure: true,
  async run(
    request: FitRequest & { file: string; measure: string; seed: number },
    { progress },
  ): Promise<TrainedModel> {
    const all = loadSpilled(request.file, (stored: Dataset) => stored);
    const measure = resolveMeasure(request.measure);
    const columns = [...all.features.keys()].filter((f) => f !== request.without);
    const names = columns.map((f) => all.features[f]);
    const part = (topics: readonly number[]) => selectColumns(selectTopics(all, topics), names, columns);
    const validation = part(request.validation);
    const model = await fitHere(request.learner, {
      dataset: part(request.train),
      validation: validation.topics.length > 0 ? validation : undefined,
      measure,
      seed: request.seed,
      runner: inlineRunner,
      report: ({ done, total }) => progress(done / total),
    });
    const judged = (dataset: Dataset) => new Judge(dataset, measure).values(scoreRows(model, dataset.values));
    return { model, validation: judged(validation), test: judged(part(request.test)) };
  },
});
