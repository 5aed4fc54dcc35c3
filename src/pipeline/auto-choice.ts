// Makes the Auto learner's choice of model and normalisation, by cross-validation inside each fit's training topics.
import type { Warn } from '../base/errors.ts';
import { sumOf } from '../base/math/sum.ts';
import { Random } from '../base/random.ts';
import type { Measure } from '../evaluation/measure.ts';
import { hasFirstStage, scoreFirstStage } from '../learning/first-stage-score.ts';
import type { TrainedModel } from '../learning/fit.ts';
import { meanOf, scoreTopics, standardErrorOfDifference } from '../learning/judge.ts';
import { datasetOf, isInformative, type LabelledRows } from '../learning/labels.ts';
import { auto } from '../learning/learners/auto.ts';
import { findLearner } from '../learning/learners/list.ts';
import { average } from '../learning/model/combine.ts';
import type { LinearModel, TreeModel } from '../learning/model/model.ts';
import { type Trainer, trainAll } from '../learning/train.ts';
import { formatSetting, resolveSetting, type Setting } from '../notation/parameters.ts';
import type { FoldPlan } from '../tuning/folds.ts';
import { crossValidate, splitTopics } from './cross-validate.ts';

type Candidate = Setting<typeof auto.parameters>;

export interface AutoChoice {
  /** The chosen candidate, in the notation. */
  setting: string;
  /** How many training topics were held out in turn to score the candidates. It is 0 if there were too few. */
  topics: number;
  candidates: { setting: string; score: number }[];
  /** The scores of the chosen candidate and of the first stage on those topics. */
  score?: number;
  firstStage?: number;
}

const FIRST_STAGE: Candidate = { model: 'firstStage', normalise: 'auto' };
/** With fewer topics than this to learn from, cross-validation says nothing. */
const FEWEST_TOPICS = 5;
/** A large training set is sampled down to about this many rows, but to no fewer than this many topics. */
const SAMPLE = { rows: 150_000, topics: 150 };
/** Keeps the sample's random numbers apart from others that come from the same seed. */
const SAMPLE_STREAM = 400;

/** The setting of a learner that is Auto with something left to choose. */
export function openAuto(notation: string): Candidate | undefined {
  const { learner, call } = findLearner(notation);
  if (learner !== auto) return undefined;
  const setting = resolveSetting(auto, call);
  const isOpen = setting.model === 'auto' || (setting.normalise === 'auto' && setting.model !== 'firstStage');
  return isOpen ? setting : undefined;
}

export async function chooseForAuto(
  open: Candidate,
  train: readonly LabelledRows[],
  { trainer, measure, seed }: { trainer: Trainer; measure: Measure; seed: number },
): Promise<AutoChoice> {
  const candidates = candidatesOf(open, train[0]);
  const [preferred, isStaged] = [candidates[0], hasFirstStage(train[0].source)];
  const mayKeepFirstStage = isStaged && open.model === 'auto';
  const topics = sampleOf(train, seed);
  const isEnough = topics.filter(isInformative).length >= FEWEST_TOPICS;
  const all = isEnough ? await splitTopics(topics, { folds: foldsFor(topics.length), seed }, () => {}) : [];
  const splits = all.filter((split) => split.train.some(isInformative));
  if (splits.length === 0)
    return { setting: nameOf(mayKeepFirstStage ? FIRST_STAGE : preferred), topics: 0, candidates: [] };

  const parts = partsOf(candidates);
  const fitted = await crossValidate(splits, async (sets) => {
    const requests = sets.flatMap((set) => parts.map((learner) => ({ ...set, learner })));
    const models = await trainAll(trainer, requests);
    return sets.map((_, i) => new Map(parts.map((part, p) => [part, models[i * parts.length + p]])));
  });
  const held = fitted.map(({ fit, test }) => ({ fit, test: datasetOf(test) }));
  const scored = (candidate: Candidate) => {
    const values = held.flatMap(({ fit, test }) => [
      ...(candidate === FIRST_STAGE
        ? scoreFirstStage(test, measure)
        : scoreTopics(modelOf(candidate, fit), test, measure)),
    ]);
    return { setting: nameOf(candidate), score: meanOf(measure, values), values };
  };
  const learned = candidates.map(scored);
  const firstStage = isStaged ? scored(FIRST_STAGE) : undefined;
  const chosen = choose(learned, mayKeepFirstStage ? firstStage : undefined, measure);
  return {
    setting: chosen.setting,
    topics: chosen.values.length,
    candidates: learned.concat(firstStage ?? []).map(({ setting, score }) => ({ setting, score })),
    score: chosen.score,
    firstStage: firstStage?.score,
  };
}

/**
 * The best of several noisy scores is often the luckiest. So the first candidate, which varies least from one training
 * set to another, stays unless the best beats it by more than a standard error. It must then beat the first stage.
 */
export function choose<Scored extends { score: number; values: readonly number[] }>(
  learned: readonly Scored[],
  firstStage: Scored | undefined,
  { higherIsBetter }: Pick<Measure, 'higherIsBetter'>,
): Scored {
  const gain = (one: Scored, other: Scored) => (higherIsBetter ? one.score - other.score : other.score - one.score);
  const [preferred] = learned;
  const best = learned.reduce((most, each) => (gain(each, most) > 0 ? each : most));
  const error = standardErrorOfDifference(best.values, preferred.values);
  const chosen = gain(best, preferred) > error ? best : preferred;
  return firstStage && gain(chosen, firstStage) <= 0 ? firstStage : chosen;
}

/** Says so if Auto could not choose, or found nothing better than the first stage. */
export function warnOfChoice(choice: AutoChoice | undefined, warn: Warn): void {
  if (choice?.topics === 0)
    warn(`Auto took ${choice.setting} untested: it needs ${FEWEST_TOPICS} training topics whose rows differ in label.`);
  else if (choice?.setting === nameOf(FIRST_STAGE))
    warn('Auto left the first stage as it is, because learning did not improve it on the training topics.');
}

function nameOf(candidate: Candidate): string {
  return formatSetting(auto, candidate);
}

/** In order of preference. Features that are already normalised are not normalised again. */
function candidatesOf({ model, normalise }: Candidate, { source }: LabelledRows): Candidate[] {
  const models = model === 'auto' ? (['linear', 'average', 'trees'] as const) : [model];
  const possible = source.normalisation === 'none' ? (['zscore', 'none'] as const) : (['none'] as const);
  return (normalise === 'auto' ? possible : [normalise]).flatMap((each) =>
    models.map((own) => ({ model: own, normalise: each })),
  );
}

/** The models that must be trained. An average is made from two of the others. */
function partsOf(candidates: readonly Candidate[]): string[] {
  const parts = candidates.flatMap(({ model, normalise }) =>
    (model === 'average' ? (['linear', 'trees'] as const) : [model]).map((own) => nameOf({ model: own, normalise })),
  );
  return [...new Set(parts)];
}

function modelOf({ model, normalise }: Candidate, parts: ReadonlyMap<string, TrainedModel>) {
  const part = (own: Candidate['model']) => (parts.get(nameOf({ model: own, normalise })) as TrainedModel).model;
  return model === 'average' ? average(part('linear') as LinearModel, part('trees') as TreeModel) : part(model);
}

/** The fewer the topics, the more of them each fold must train on. */
function foldsFor(topics: number): FoldPlan {
  return topics < 1000 ? { kind: 'random', count: topics < 100 ? 5 : 3 } : { kind: 'split', trainShare: 0.6 };
}

function sampleOf(topics: readonly LabelledRows[], seed: number): readonly LabelledRows[] {
  const rows = sumOf(topics.map(({ labels }) => labels.length));
  const count = Math.max(SAMPLE.topics, Math.round((topics.length * SAMPLE.rows) / rows));
  return count < topics.length ? new Random(seed, SAMPLE_STREAM).shuffled(topics).slice(0, count) : topics;
}
