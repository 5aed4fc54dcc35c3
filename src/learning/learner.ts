// The interface that every learner implements, and how a learner's setting is worked out and fitted.
import type { Measure } from '../evaluation/measure.ts';
import type { Dataset } from '../formats/letor/dataset.ts';
import type { Runner } from '../jobs/task.ts';
import type { Call } from '../notation/call.ts';
import {
  type Declaration,
  formatSetting,
  namedArguments,
  type ParameterSet,
  resolveSetting,
  type Setting,
} from '../notation/parameters.ts';
import type { LearnedModel } from './model/model.ts';

/** How far training has come. */
export interface TrainingProgress {
  /** What is being counted, such as "tree". */
  unit: string;
  done: number;
  /** An upper bound, since training may stop early. */
  total: number;
  validation?: number;
}

/** What a learner works with. The validation topics have the dataset's columns. */
export interface LearnerInput {
  dataset: Dataset;
  validation?: Dataset;
  measure: Measure;
  seed: number;
  runner: Runner;
  report(step: TrainingProgress): void;
}

/** The parameters that a learner may adapt to its data. Giving one its default value differs from leaving it out. */
export const ADAPTABLE = ['leaves', 'minRows', 'l2'] as const;

export interface Learner<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  source: string;
  /** Whether it shares its work among threads instead of tasks. A cluster then runs all of it as one task. */
  threaded?: boolean;
  /** Values that suit this dataset better than the defaults do. They are used for parameters that were not given. */
  adapt?(setting: Setting<P>, dataset: Dataset): Partial<Record<(typeof ADAPTABLE)[number], number>>;
  fit(setting: Setting<P>, training: LearnerInput): Promise<LearnedModel>;
}

export function defineLearner<const P extends ParameterSet>(learner: Learner<P>): Learner<P> {
  return learner;
}

/** The model records the setting that was asked for, and any values that were adapted to the data. */
export async function fitLearner(learner: Learner, call: Call, training: LearnerInput): Promise<LearnedModel> {
  const setting = resolveSetting(learner, call);
  const given = namedArguments(learner, call);
  const suited = learner.adapt?.(setting, training.dataset) ?? {};
  const changes = Object.entries(suited).filter(([key]) => !given.has(key));
  const adapted = changes.length > 0 ? Object.fromEntries(changes) : undefined;
  const learned = await learner.fit({ ...setting, ...adapted }, training);
  const shown = Object.keys(suited).filter((key) => given.has(key));
  return { learner: formatSetting(learner, setting, shown), ...(adapted && { adapted }), ...learned };
}
