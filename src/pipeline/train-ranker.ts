// Trains a ranker on feature files, with cross-validation, a search over settings and ablation where they are wanted.
import { InputError, type Warn } from '../base/errors.ts';
import type { Measure } from '../evaluation/measure.ts';
import { resolveMeasure } from '../evaluation/resolve.ts';
import { firstStageOn, hasFirstStage, warnIfBelow } from '../learning/first-stage-score.ts';
import { withoutFeature } from '../learning/fit.ts';
import { type Importance, importances } from '../learning/importance.ts';
import type { TrainingData } from '../learning/inputs.ts';
import { meanOf, scoreTopics } from '../learning/judge.ts';
import { datasetOf, type LabelledRows, labelledTopics } from '../learning/labels.ts';
import type { LearnedModel } from '../learning/model/model.ts';
import { type TrainOptions, trainAll, warnIfConstant, withTrainer } from '../learning/train.ts';
import type { FoldPlan, FoldSource } from '../tuning/folds.ts';
import { type AutoChoice, warnOfChoice } from './auto-choice.ts';
import { crossValidate, type SplitRules, splitTopics, type TopicSplit } from './cross-validate.ts';
import type { ChosenModel, Selection } from './selection.ts';

/** With `files`, each training file is a fold. */
export type LetorFolds = FoldSource | { kind: 'files' };

export interface RankerOptions extends TrainOptions {
  folds?: LetorFolds;
  /** Trains again without each feature in turn. */
  ablate: boolean;
  /** Whether a final model is trained as well as the folds' models. Without folds there always is one. */
  final: boolean;
  warn: Warn;
}

/** What training found. This is also the JSON report of ltr-train. */
export interface TrainingSummary {
  measure: string;
  topics: number;
  rows: number;
  /** Whether the ideal ranking has all the judged documents, or only those that have a row. */
  ideal: 'qrels' | 'candidates';
  /** The final model's learner and setting, its number of trees and its features' importances. */
  setting?: string;
  trees?: number;
  adapted?: LearnedModel['adapted'];
  choice?: AutoChoice;
  importances?: Importance[];
  /** The final model's score on its validation topics. */
  validation?: number;
  /** Its score on its own training topics, given only if there is a first stage and nothing is held out. */
  training?: number;
  /** The first stage's scores on the topics of `score`, `validation` and `training`, if the rows identify it. */
  firstStage?: { score?: number; validation?: number; training?: number };
  tried?: ChosenModel['tried'];
  /** The mean over topics, each scored by the model that was trained and chosen without it. */
  score?: number;
  folds?: {
    name: string;
    setting: string;
    validation?: number;
    test: number;
    firstStage?: number;
    topics: string[];
    tried?: ChosenModel['tried'];
    choice?: AutoChoice;
  }[];
  /** `score` is the score without the feature, and `adds` is how much better the score is with it. */
  ablation?: { feature: string; score: number; adds: number }[];
}

/** `values` holds the measure on each test topic, or on each validation topic where the split has no test topics. */
type ScoredSplit = TopicSplit<LabelledRows> & { fit: ChosenModel; values: Float64Array };

export async function trainRanker(
  selection: Selection,
  data: TrainingData,
  options: RankerOptions,
): Promise<{ model?: LearnedModel; summary: TrainingSummary }> {
  const { folds: source, ablate, seed, warn } = options;
  const measure = resolveMeasure(options.measure);
  if (ablate && !source && !data.validation)
    throw new InputError('--ablate scores held-out topics. Give --validate or --folds.');
  if (ablate && data.dataset.features.length < 2) throw new InputError('--ablate needs at least 2 features');
  const rules: SplitRules<LabelledRows> = {
    folds: source?.kind === 'files' ? foldPerFile(data) : source,
    validation: data.validation
      ? { kind: 'given', topics: labelledTopics(data.validation) }
      : selection.needsValidation
        ? { kind: 'previous-fold' }
        : undefined,
    final: options.final || !source ? 'in-folds' : undefined,
    keepOrder: true,
    seed,
  };
  const splits = await splitTopics(labelledTopics(data.dataset), rules, warn);
  const fitted = await crossValidate(splits, (sets) => selection.fitAll(sets, options));
  const scored = fitted.map((split): ScoredSplit => {
    const { fold, fit, test, isNamed } = split;
    const own: Warn = (message) => warn(fold === undefined || isNamed ? message : `in fold ${fold}, ${message}`);
    warnIfConstant(fit.model, own);
    warnOfChoice(fit.choice, own);
    return { ...split, values: test.length > 0 ? scoreTopics(fit.model, datasetOf(test), measure) : fit.validation };
  });
  const whole = scored.find(({ fold }) => fold === undefined);
  const final = whole?.fit;
  const folds = scored.filter(({ fold }) => fold !== undefined);
  const model = final?.model;
  const summary: TrainingSummary = {
    measure: measure.name,
    topics: data.dataset.topics.length,
    rows: data.dataset.labels.length,
    ideal: data.dataset.judgements ? 'qrels' : 'candidates',
    setting: model?.learner,
    trees: model?.kind === 'trees' ? model.trees.length : undefined,
    adapted: model?.adapted,
    choice: final?.choice,
    validation: final?.score,
    tried: final?.tried,
  };
  if (source) {
    summary.score = pooledScore(folds, measure);
    summary.folds = folds.map(({ fold = '', fit: { setting, score, tried, choice }, test, values }) => ({
      name: fold,
      setting,
      validation: score,
      test: meanOf(measure, values),
      firstStage: firstStageOn(test, measure),
      topics: test.map(({ id }) => id),
      tried,
      choice,
    }));
  }
  if (hasFirstStage(data.dataset)) {
    const held = folds.flatMap(({ test }) => test);
    summary.firstStage = { score: firstStageOn(held, measure), validation: final?.firstStage };
    if (whole && !source && !data.validation) {
      summary.training = meanOf(measure, scoreTopics(whole.fit.model, data.dataset, measure));
      summary.firstStage.training = firstStageOn(whole.train, measure);
    }
    const key = source ? 'score' : data.validation ? 'validation' : 'training';
    const scores = { score: summary[key], firstStage: summary.firstStage[key] };
    warnIfBelow(scores, measure, source ? 'held-out' : key, warn);
  }
  if (ablate) summary.ablation = await ablation(source ? folds : scored, measure, options);
  return { model, summary: { ...summary, importances: model && importances(model) } };
}

function foldPerFile({ dataset, topicsPerFile = [] }: TrainingData): FoldPlan {
  if (topicsPerFile.length < 2) throw new InputError('--folds files makes a fold of each file, so it needs at least 2');
  const names = topicsPerFile.flatMap((count, file) => new Array<string>(count).fill(String(file + 1)));
  return { kind: 'assigned', folds: new Map(dataset.topics.map((topic, t) => [topic, names[t]])) };
}

function pooledScore(splits: readonly { values: Float64Array }[], measure: Measure): number {
  const values = splits.flatMap((split) => [...split.values]);
  return meanOf(measure, values);
}

/** Trains every split again without each feature. A split keeps the setting that it chose with all the features. */
async function ablation(splits: readonly ScoredSplit[], measure: Measure, options: TrainOptions) {
  const { features } = splits[0].fit.model;
  const refitted = await crossValidate(splits, async (sets) => {
    const requests = sets.flatMap((set, i) =>
      features.map((_, without) => ({ ...set, learner: splits[i].fit.setting, without })),
    );
    const models = await withTrainer(options, (trainer) => trainAll(trainer, requests));
    return sets.map((_, i) => models.slice(i * features.length, (i + 1) * features.length));
  });
  const whole = pooledScore(splits, measure);
  const rows = features.map((feature, f) => {
    const scored = refitted.map(({ fit, test }) => ({
      values:
        test.length > 0 ? scoreTopics(fit[f].model, withoutFeature(datasetOf(test), f), measure) : fit[f].validation,
    }));
    const score = pooledScore(scored, measure);
    return { feature, score, adds: measure.higherIsBetter ? whole - score : score - whole };
  });
  return rows.sort((a, b) => b.adds - a.adds);
}
