// This folder is for tuning parameters. Optimisers propose settings, a sweep evaluates them on every topic, and this
// file runs the optimisers and picks the best setting for each set of training topics.
import { InputError } from '../base/errors.ts';
import { counted, grouped } from '../base/phrases.ts';
import { aggregate, type Measure } from '../evaluation/measure.ts';
import { type Axis, MAX_SETTINGS, type Point } from '../notation/axes.ts';
import { DEFAULT_BUDGET, type Optimiser, type Search } from './optimisers/optimiser.ts';
import { indexOfBest } from './optimisers/positions.ts';
import type { Trial, Trials } from './trials.ts';

export type Target = Pick<Measure, 'aggregation' | 'higherIsBetter'>;

export interface OptimiserOptions {
  optimiser: Optimiser;
  /** The most settings that one fold may try in one space. */
  budget?: number;
  seed: number;
}

/**
 * How each space will be searched. It is either a list of all the points to try, or a way to start an adaptive search,
 * whose proposals depend on the scores so far.
 */
export type SearchPlan = readonly ({ points: readonly Point[] } | { start(): Search; budget: number })[];

/** One fold's adaptive search of one space. */
interface Climb {
  space: number;
  topics: readonly number[];
  search: Search;
  budget: number;
  tried: Set<Trial>;
  scores: number[];
}

/** Scores are rounded to multiples of 1 / TIE_GRAIN, so that means which differ only by rounding error tie. */
const TIE_GRAIN = 2 ** 40;

export function planSearch(spaces: readonly (readonly Axis[])[], options: OptimiserOptions): SearchPlan {
  const { optimiser, budget, seed } = options;
  let size = 0;
  return spaces.map((axes) => {
    const problem = { axes, budget, seed };
    if ('search' in optimiser) return { start: () => optimiser.search(problem), budget: budget ?? DEFAULT_BUDGET };
    const points = optimiser.plan(problem);
    size += points.length;
    if (size > MAX_SETTINGS)
      throw new InputError(
        `together these searches have at least ${counted(size, 'setting')}, and the limit is ${grouped(MAX_SETTINGS)}`,
      );
    return { points };
  });
}

/**
 * Finds the best trial for each set of training topics, which are given as columns of the matrix.
 *
 * All the searches advance together, and their proposals are evaluated as one batch in each round. A search is told
 * only the scores on its own topics. It also chooses only among its own proposals, because those of the other searches
 * were guided by its held-out labels. A tie goes to the earlier space, and within a space to the earlier proposal.
 */
export async function chooseSettings(
  plan: SearchPlan,
  trainingSets: readonly (readonly number[])[],
  target: Target,
  trials: Trials,
): Promise<{ best: Trial; proposed: Trial[] }[]> {
  const climbs: Climb[] = [];
  const proposals = plan.map((part, space): Iterable<Trial>[] => {
    if ('points' in part) {
      const planned = part.points.map((point) => trials.request(space, point));
      return trainingSets.map(() => planned);
    }
    return trainingSets.map((topics) => {
      const tried = new Set<Trial>();
      climbs.push({ space, topics, search: part.start(), budget: part.budget, tried, scores: [] });
      return tried;
    });
  });
  let active = climbs;
  do {
    const batches = active.map((climb) => nextBatch(climb, trials));
    await trials.fill();
    for (const [i, climb] of active.entries()) climb.scores = objectivesOf(target, batches[i] ?? [], climb.topics);
    active = active.filter((_, i) => batches[i]);
  } while (active.length > 0);
  return trainingSets.map((topics, set) => {
    const own = proposals.flatMap((bySet) => [...bySet[set]]);
    return { best: own[indexOfBest(objectivesOf(target, own, topics))], proposed: own };
  });
}

/**
 * Chooses among the spaces, such as competing models, by their scores on validation topics. Each space is represented by
 * its best trial on the training topics. Without validation topics, the best trial on the training topics wins.
 */
export function chooseOnValidation(
  { best, proposed }: { best: Trial; proposed: readonly Trial[] },
  target: Target,
  train: readonly number[],
  validation: readonly number[],
): Trial {
  if (validation.length === 0) return best;
  const bestOf = (trials: readonly Trial[], topics: readonly number[]) =>
    trials[indexOfBest(objectivesOf(target, trials, topics))];
  const spaces = [...new Set(proposed.map(({ space }) => space))];
  const trialsIn = (space: number) => proposed.filter((trial) => trial.space === space);
  return bestOf(
    spaces.map((space) => bestOf(trialsIn(space), train)),
    validation,
  );
}

/** Averages a measure over some topics. Counts are averaged too, so that sets of different sizes can be compared. */
export function scoreOn({ aggregation }: Target, values: ArrayLike<number>, topics: readonly number[]): number {
  if (aggregation === 'geometric')
    return aggregate(
      { aggregation },
      topics.map((topic) => values[topic]),
    );
  let sum = 0;
  for (let i = 0; i < topics.length; i++) sum += values[topics[i]];
  return sum / topics.length;
}

/** Each trial's score on these topics, converted so that higher is always better. */
export function objectivesOf(target: Target, trials: readonly Trial[], topics: readonly number[]): number[] {
  const sign = target.higherIsBetter ? 1 : -1;
  return trials.map(({ values }) => (sign * Math.round(scoreOn(target, values, topics) * TIE_GRAIN)) / TIE_GRAIN);
}

/** Returns nothing when the search is over. If a batch exceeds the budget, the part that fits is still tried. */
function nextBatch({ search, scores, space, tried, budget }: Climb, trials: Trials): Trial[] | undefined {
  const { done, value: points } = search.next(scores);
  if (done) return undefined;
  const batch: Trial[] = [];
  for (const point of points) {
    const trial = trials.request(space, point);
    batch.push(trial);
    if (tried.add(trial).size >= budget) return undefined;
  }
  return batch;
}
