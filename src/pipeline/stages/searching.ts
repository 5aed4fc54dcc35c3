// What stages with values to search have in common.

import { InputError, type Warn } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { nameAtLevel } from '../../evaluation/at-level.ts';
import type { Measure } from '../../evaluation/measure.ts';
import { resolveMeasure } from '../../evaluation/resolve.ts';
import { MAX_SETTINGS } from '../../notation/axes.ts';
import { chooseSettings, planSearch, type SearchPlan, scoreOn } from '../../tuning/choose-settings.ts';
import { optimisers } from '../../tuning/optimisers/list.ts';
import { warnAboutSearch } from '../../tuning/search-warnings.ts';
import { surfacesOf } from '../../tuning/surface.ts';
import type { SystemSpace } from '../../tuning/systems.ts';
import { type Evaluate, Trials } from '../../tuning/trials.ts';
import type { StageKeys, StageValues } from './keys.ts';
import type { Defaults, TrainingSet } from './stage.ts';

export const searchKeys = {
  measure: { type: 'text', about: "what a setting is chosen by (default: the experiment's first measure)" },
  optimiser: { type: 'text', choices: optimisers.map(({ name }) => name), about: 'how settings are proposed' },
  budget: { type: 'integer', min: 1, max: MAX_SETTINGS, about: 'the most settings to try' },
} as const satisfies StageKeys;

export type Searchable = StageValues<typeof searchKeys>;

/** What a stage is fitted by, at the level at which the systems are compared. */
export function fittingMeasure(given: string | undefined, { measure, level }: Defaults): string {
  return nameAtLevel(given ?? measure, level);
}

type Space = Pick<SystemSpace, 'name' | 'axes'>;

/** A checked search of some spaces. */
export class ParameterSearch {
  readonly measure: Measure;
  /** The measure's name, the optimiser, its budget and its seed. */
  readonly method: { measure: string; optimiser: string; budget?: number; seed: number };
  private readonly plan: SearchPlan;

  constructor(
    private readonly spaces: readonly Space[],
    { measure, optimiser, budget }: Searchable,
    defaults: Defaults,
  ) {
    const { seed } = defaults;
    this.method = {
      measure: fittingMeasure(measure, defaults),
      optimiser: optimiser ?? defaults.optimiser,
      budget,
      seed,
    };
    this.measure = resolveMeasure(this.method.measure);
    const options = { optimiser: findNamed('optimiser', optimisers, this.method.optimiser), budget, seed };
    this.plan = planSearch(
      spaces.map(({ axes }) => axes),
      options,
    );
  }

  /** `evaluate` gives a value for each training topic, in order. */
  async choose(training: TrainingSet, evaluate: Evaluate, warn: Warn) {
    const { spaces: systems, measure } = this;
    const topics = training.topics.map(({ id }) => id);
    const all = [...topics.keys()];
    const trials = new Trials(evaluate);
    const [best] = await chooseSettings(this.plan, [all], measure, trials);
    const outcome = { measure: measure.name, score: scoreOn(measure, best.values, all) };
    if (training.isFold) return { best, outcome };
    const surfaces = surfacesOf({ systems, trials: trials.all, measure, topics });
    await warnAboutSearch(systems, trials, best, warn);
    return { best, outcome: { ...outcome, surfaces } };
  }
}

/** In an experiment a plain name is one setting, so the ranges that parameters declare are not searched. */
export function hasValuesToSearch({ axes }: Pick<Space, 'axes'>): boolean {
  return axes.some((axis) => !('declared' in axis && axis.declared));
}

export function refuseUnusedSearchKeys({ measure, optimiser, budget }: Searchable, example: string): void {
  const [key] = Object.entries({ measure, optimiser, budget }).find(([, value]) => value !== undefined) ?? [];
  if (key) throw new InputError(`${key} needs values to search, as in ${example}`);
}
