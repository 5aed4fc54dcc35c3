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

/** Searches that are checked and have done no work yet. Each space has all its points, or a way to start a climb. */
export type SearchPlan = readonly ({ points: readonly Point[] } | { start(): Search; budget: number })[];

/** One fold's search of one space. */
interface Climb {
  space: number;
  topics: readonly number[];
  search: Search;
  budget: number;
  tried: Set<Trial>;
  scores: number[];
}

/** Means that are equal but for the order of their sums must tie. */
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
 * The best trial for each set of training topics. All the searches advance together, in one batch a round. Each is told
 * scores on its own topics only, and chooses only among its own proposals: the others' have seen its held-out labels.
 * A tie goes to the earlier space, and there to the earlier proposal.
 */
export async function chooseSettings(
  plan: SearchPlan,
  trainingSets: readonly (readonly number[])[],
  target: Target,
  trials: Trials,
): Promise<Trial[]> {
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
    return own[indexOfBest(objectivesOf(target, own, topics))];
  });
}

/** A measure over some topics. Counts are averaged too, so that sets of different sizes can be compared. */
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

/** Scores in a form of which higher is always better. */
export function objectivesOf(target: Target, trials: readonly Trial[], topics: readonly number[]): number[] {
  const sign = target.higherIsBetter ? 1 : -1;
  return trials.map(({ values }) => (sign * Math.round(scoreOn(target, values, topics) * TIE_GRAIN)) / TIE_GRAIN);
}

/** Nothing when the climb is over. The part of a last batch that fits the budget is still tried. */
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
