import { InputError } from '../base/errors.ts';
import type { Measure } from '../evaluation/measure.ts';
import { notationAt, readSpace, type Space } from '../notation/space.ts';
import { chooseSettings, type OptimiserOptions, planSearch, type SearchPlan } from '../tuning/choose-settings.ts';
import { grid } from '../tuning/optimisers/grid.ts';
import { type CandidateSetting, Trials } from '../tuning/trials.ts';
import type { TopicSplit, TrainedModel } from './fit.ts';
import { meanOf } from './judge.ts';
import { findLearner } from './learners/list.ts';
import type { Fitter } from './train.ts';

export interface Chosen extends TrainedModel {
  setting: string;
  /** Every setting of a search, with its validation score. */
  tried?: { setting: string; validation: number }[];
}

/** The learners' settings, checked, and how to choose among them where there are several. */
export class Selection {
  private readonly spaces: Space[];
  private readonly plan: SearchPlan | undefined;

  constructor(notations: readonly string[], { optimiser, budget, seed }: Partial<OptimiserOptions> & { seed: number }) {
    this.spaces = notations.map(findLearner).map(({ learner, call }) => readSpace(learner, call));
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

  /** For each split, the model that does best on its validation topics. Test topics have no say. */
  async choose(splits: readonly TopicSplit[], fitAll: Fitter, measure: Measure): Promise<Chosen[]> {
    const { plan, only: setting = '' } = this;
    if (!plan)
      return (await fitAll(splits.map((split) => ({ ...split, learner: setting })))).map((each) => ({
        ...each,
        setting,
      }));
    const chosen: Chosen[] = [];
    for (const split of splits) chosen.push(await this.search(plan, split, fitAll, measure));
    return chosen;
  }

  private async search(plan: SearchPlan, split: TopicSplit, fitAll: Fitter, measure: Measure): Promise<Chosen> {
    if (split.validation.length === 0) {
      throw new InputError('settings are chosen on validation topics. Give --validate, or --folds with at least 3.');
    }
    const notation = ({ space, point }: CandidateSetting) => notationAt(this.spaces[space], point);
    const fits: TrainedModel[] = [];
    const trials = new Trials(async (candidates) => {
      const batch = await fitAll(candidates.map((candidate) => ({ ...split, learner: notation(candidate) })));
      for (const each of batch) fits.push(each);
      return batch.map(({ validation }) => validation);
    });
    const [best] = await chooseSettings(plan, [[...split.validation.keys()]], measure, trials);
    const tried = trials.all.map((trial) => ({ setting: notation(trial), validation: meanOf(measure, trial.values) }));
    return { ...fits[trials.all.indexOf(best)], setting: notation(best), tried };
  }
}
