// The interface that every learner implements.
import type { Measure } from '../evaluation/measure.ts';
import type { Dataset } from '../formats/letor/dataset.ts';
import type { Runner } from '../jobs/task.ts';
import type { Declaration, ParameterSet, Setting } from '../notation/parameters.ts';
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

export interface Learner<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  source: string;
  /** Whether it shares its work among threads instead of tasks. A cluster then runs all of it as one task. */
  threaded?: boolean;
  fit(setting: Setting<P>, training: LearnerInput): Promise<LearnedModel>;
}

export function defineLearner<const P extends ParameterSet>(learner: Learner<P>): Learner<P> {
  return learner;
}
