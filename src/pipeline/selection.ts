// Model selection: trains a learner, or chooses among several settings by their scores on validation topics.
import { InputError } from '../base/errors.ts';
import type { Measure } from '../evaluation/measure.ts';
import { resolveMeasure } from '../evaluation/resolve.ts';
import { firstStageOn } from '../learning/first-stage-score.ts';
import type { TrainedModel } from '../learning/fit.ts';
import { meanOf } from '../learning/judge.ts';
import { checkLearnable } from '../learning/labels.ts';
import { ADAPTABLE } from '../learning/learner.ts';
import { auto } from '../learning/learners/auto.ts';
import { findLearner } from '../learning/learners/list.ts';
import {
  type LearnerTopics,
  type Trainer,
  type TrainOptions,
  type TrainRequest,
  trainAll,
  trainOne,
  withTrainer,
} from '../learning/train.ts';
import { namedArguments } from '../notation/parameters.ts';
import { notationAt, readSpace, type Space } from '../notation/space.ts';
import { chooseSettings, type OptimiserOptions, planSearch, type SearchPlan } from '../tuning/choose-settings.ts';
import { grid } from '../tuning/optimisers/grid.ts';
import { type CandidateSetting, Trials } from '../tuning/trials.ts';
import { type AutoChoice, chooseForAuto, openAuto } from './auto-choice.ts';

export interface ChosenModel extends TrainedModel {
  setting: string;
  /** The mean over the validation topics, if there are any, and the first stage's mean over them. */
  score?: number;
  firstStage?: number;
  /** Every setting of a search, with its validation score. */
  tried?: { setting: string; validation: number }[];
  /** How Auto chose this model. */
  choice?: AutoChoice;
}

type Context = { trainer: Trainer; measure: Measure; seed: number };

/** The learners and settings to choose from. The constructor checks them, and trains nothing. */
export class Selection {
  private readonly spaces: Space[];
  private readonly plan: SearchPlan | undefined;

  constructor(notations: readonly string[], { optimiser, budget, seed }: Partial<OptimiserOptions> & { seed: number }) {
    this.spaces = notations.map(findLearner).map(({ learner, call }) => {
      const given = namedArguments(learner, call);
      return { ...readSpace(learner, call), shown: learner.adapt && ADAPTABLE.filter((key) => given.has(key)) };
    });
    const axes = this.spaces.map((space) => space.axes);
    if (axes.length > 1 || axes[0].length > 0)
      this.plan = planSearch(axes, { optimiser: optimiser ?? grid, budget, seed });
    else if (optimiser || budget) {
      throw new InputError(
        "--optimiser and --budget need values to search, as in --learner 'LambdaMART(leaves=[7,31])'",
      );
    }
  }

  /** The one setting, where there is nothing to search. */
  get only(): string | undefined {
    return this.plan ? undefined : notationAt(this.spaces[0]);
  }

  /** Auto cross-validates on its training topics, so it does better with no topics set aside for validation. */
  get needsValidation(): boolean {
    return this.plan !== undefined || this.spaces[0].declaration !== auto;
  }

  /**
   * Returns a model for each set of topics, which is the one that does best on that set's validation topics.
   * `onChosen` is called as each becomes known, so that the caller can save it before the others are finished.
   */
  async fitAll(
    sets: readonly LearnerTopics[],
    options: TrainOptions,
    onChosen?: (chosen: ChosenModel, set: number) => void,
  ): Promise<ChosenModel[]> {
    const { plan, only: learner = '' } = this;
    const measure = resolveMeasure(options.measure);
    for (const { train, validation, fold } of sets) {
      if (plan && validation.length === 0)
        throw new InputError('settings are chosen on validation topics. Give --validate, or --folds with at least 3.');
      checkLearnable(train, fold);
    }
    const all: ChosenModel[] = [];
    const add = (found: TrainedModel & Partial<ChosenModel>) => {
      const score = found.validation.length > 0 ? meanOf(measure, found.validation) : undefined;
      const firstStage = firstStageOn(sets[all.length].validation, measure);
      all.push({ setting: found.model.learner ?? learner, score, firstStage, ...found });
      onChosen?.(all[all.length - 1], all.length - 1);
    };
    await withTrainer(options, async (trainer) => {
      const context = { trainer, measure, seed: options.seed };
      if (plan) {
        for (const set of sets) add(await this.search(plan, set, context));
        return;
      }
      const requests = await withChoices(
        sets.map((set) => ({ ...set, learner })),
        context,
      );
      const trained = requests.length === 1 ? [await trainOne(requests[0], options)] : trainer(requests);
      for await (const each of trained) add({ ...each, choice: requests[all.length].choice });
    });
    return all;
  }

  private async search(plan: SearchPlan, set: LearnerTopics, context: Context): Promise<ChosenModel> {
    const { trainer, measure } = context;
    const notation = ({ space, point }: CandidateSetting) => notationAt(this.spaces[space], point);
    const models: TrainedModel[] = [];
    const trials = new Trials(async (candidates) => {
      const requests = candidates.map((candidate) => ({ ...set, learner: notation(candidate) }));
      const batch = await trainAll(trainer, await withChoices(requests, context));
      for (const each of batch) models.push(each);
      return batch.map(({ validation }) => validation);
    });
    const [{ best }] = await chooseSettings(plan, [[...set.validation.keys()]], measure, trials);
    const tried = trials.all.map((trial) => ({ setting: notation(trial), validation: meanOf(measure, trial.values) }));
    const chosen = models[trials.all.indexOf(best)];
    const setting = (openAuto(notation(best)) && chosen.model.learner) ?? notation(best);
    return { ...chosen, setting, tried };
  }
}

/** Replaces Auto in each request by what it chooses on that request's training topics. */
async function withChoices(requests: readonly TrainRequest[], context: Context) {
  const settled: (TrainRequest & { choice?: AutoChoice })[] = [];
  for (const request of requests) {
    const open = openAuto(request.learner);
    const choice = open && (await chooseForAuto(open, request.train, context));
    settled.push({ ...request, learner: choice?.setting ?? request.learner, choice });
  }
  return settled;
}
