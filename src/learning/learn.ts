import { InputError } from '../base/errors.ts';
import { DEFAULT_SEED } from '../base/random.ts';
import type { Measure } from '../evaluation/measure.ts';
import { resolveMeasure } from '../evaluation/resolve.ts';
import type { TopicSplit } from './fit.ts';
import type { TrainingData } from './inputs.ts';
import { Judge, meanOf } from './judge.ts';
import type { LearnedModel } from './model/model.ts';
import { scoreRows } from './model/predict.ts';
import type { Chosen, Selection } from './selection.ts';
import { type Folds, splitFolds } from './splits.ts';
import {
  DEFAULT_MEASURE,
  type Fitter,
  type TrainOptions,
  train,
  warnIfConstant,
  wholeSplit,
  withFitter,
} from './train.ts';

export interface LearnOptions extends TrainOptions {
  folds?: Folds;
  /** Train again without each feature in turn. */
  ablate?: boolean;
  /** With folds, whether a final model is trained too. */
  final?: boolean;
}

export interface Learned {
  model?: LearnedModel;
  /** The model's score on its validation topics. */
  validation?: number;
  tried?: Chosen['tried'];
  /** The mean over topics, each scored by the model that was trained and chosen without it. */
  score?: number;
  folds?: {
    name: string;
    setting: string;
    validation?: number;
    test: number;
    topics: string[];
    tried?: Chosen['tried'];
  }[];
  /** `score` is that without the feature, and `adds` is how much better the score is with it. */
  ablation?: { feature: string; score: number; adds: number }[];
}

/** Training with whatever is asked for of cross-validation, a search of settings and ablation. */
export async function learn(selection: Selection, data: TrainingData, options: LearnOptions = {}): Promise<Learned> {
  const { dataset, validation } = data;
  const { folds: plan, ablate, final = true, seed = DEFAULT_SEED, warn = () => {} } = options;
  const measure = resolveMeasure(options.measure ?? DEFAULT_MEASURE);
  if (selection.only && !plan && !ablate) {
    const model = await train(selection.only, dataset, validation, options);
    return {
      model,
      validation: validation && new Judge(validation, measure).score(scoreRows(model, validation.values)),
    };
  }
  if (ablate && !plan && !validation)
    throw new InputError('--ablate scores held-out topics. Give --validate or --folds.');
  if (ablate && dataset.features.length < 2) throw new InputError('--ablate needs at least 2 features');
  const cut = plan ? await splitFolds(data, plan, seed, warn) : { folds: [], final: wholeSplit(dataset, validation) };
  const splits = final || !plan ? [...cut.folds, cut.final] : cut.folds;
  const scoreOf = (values: Float64Array) => (values.length > 0 ? meanOf(measure, values) : undefined);
  return withFitter(dataset, validation, options, async (fitAll) => {
    const chosen = await selection.choose(splits, fitAll, measure);
    for (const [i, { model }] of chosen.entries()) {
      warnIfConstant(model, (message) =>
        warn(i < cut.folds.length ? `in fold ${cut.folds[i].name}, ${message}` : message),
      );
    }
    const kept = chosen.at(cut.folds.length);
    const learned: Learned = kept ? { model: kept.model, validation: scoreOf(kept.validation), tried: kept.tried } : {};
    if (plan) {
      learned.score = heldOutScore(chosen.slice(0, cut.folds.length), measure);
      learned.folds = cut.folds.map(({ name, test }, i) => ({
        name,
        setting: chosen[i].setting,
        validation: scoreOf(chosen[i].validation),
        test: meanOf(measure, chosen[i].test),
        topics: test.map((topic) => dataset.topics[topic]),
        tried: chosen[i].tried,
      }));
    }
    if (ablate) learned.ablation = await ablation(plan ? cut.folds : splits, chosen, fitAll, measure);
    return learned;
  });
}

/** On the test topics, or where there are none on the validation topics. */
function heldOutScore(fits: readonly Pick<Chosen, 'test' | 'validation'>[], measure: Measure): number {
  return meanOf(
    measure,
    fits.flatMap(({ test, validation }) => [...(test.length > 0 ? test : validation)]),
  );
}

/** Each split keeps the setting that it chose with all the features. */
async function ablation(splits: readonly TopicSplit[], chosen: readonly Chosen[], fitAll: Fitter, measure: Measure) {
  const { features } = chosen[0].model;
  const whole = heldOutScore(chosen.slice(0, splits.length), measure);
  const fits = await fitAll(
    features.flatMap((_, without) => splits.map((split, i) => ({ ...split, learner: chosen[i].setting, without }))),
  );
  const rows = features.map((feature, f) => {
    const score = heldOutScore(fits.slice(f * splits.length, (f + 1) * splits.length), measure);
    return { feature, score, adds: measure.higherIsBetter ? whole - score : score - whole };
  });
  return rows.sort((a, b) => b.adds - a.adds);
}
