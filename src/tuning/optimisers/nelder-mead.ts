// The Nelder-Mead method keeps a simplex of points, and repeatedly moves its worst corner through the centroid of the
// others. It restarts from the best point, in alternating directions, until two restarts in a row gain nothing.
import type { Axis } from '../../notation/axes.ts';
import { bestOf, moved, orderedAxes, probe, type ScoredPosition, start, tryChoices } from './climb.ts';
import type { Optimiser, Search } from './optimiser.ts';
import { leastStep } from './positions.ts';

const FIRST_SIZE = 1 / 4;
const LEAST_SIZE = 1 / 256;
const MOST_MOVES = 500;
/** Reflection, expansion and the two contractions, as distances past the centroid. They make one batch. */
const MOVES = [1, 2, 0.5, -0.5];

/** Nelder and Mead, The Computer Journal 1965. */
export const nelderMead = {
  name: 'nelder-mead',
  about: 'the simplex method, started again from its best point until that gains nothing either way',
  *search({ axes }) {
    let best = yield* start(axes);
    for (let direction = 1, failures = 0; failures < 2; direction = -direction) {
      const before = best;
      best = yield* tryChoices(axes, best);
      best = bestOf(best, yield* runSimplex(axes, best, direction));
      failures = best === before ? failures + 1 : 0;
    }
  },
} as const satisfies Optimiser;

function* runSimplex(axes: readonly Axis[], from: ScoredPosition, direction: number): Search<ScoredPosition[]> {
  const corners = orderedAxes(axes).map((i) => {
    const at = from.position[i];
    const step = direction * Math.max(FIRST_SIZE, leastStep(axes[i], at));
    return moved(from.position, i, at + step > 1 || at + step < 0 ? at - step : at + step);
  });
  let simplex = [from, ...(yield* probe(axes, corners))];
  for (let move = 0; move < MOST_MOVES; move++) {
    simplex.sort((a, b) => b.score - a.score);
    const [best, worst] = [simplex[0], simplex[simplex.length - 1]];
    const isNear = ({ position }: ScoredPosition) =>
      position.every((at, i) => Math.abs(at - best.position[i]) < LEAST_SIZE);
    if (simplex.every(isNear)) break;
    const kept = simplex.slice(0, -1);
    const centroid = axes.map((_, i) => kept.reduce((sum, { position }) => sum + position[i], 0) / kept.length);
    const past = (distance: number) => centroid.map((at, i) => at + distance * (at - worst.position[i]));
    const next = chooseMove(simplex, yield* probe(axes, MOVES.map(past)));
    const halfway = ({ position }: ScoredPosition) => position.map((at, i) => (at + best.position[i]) / 2);
    simplex = next ? [...kept, next] : [best, ...(yield* probe(axes, simplex.slice(1).map(halfway)))];
  }
  return simplex;
}

/** Returns the point that replaces the worst corner, or nothing if the simplex must shrink. */
function chooseMove(
  simplex: ScoredPosition[],
  [reflected, expanded, outside, inside]: ScoredPosition[],
): ScoredPosition | undefined {
  const [second, worst] = simplex.slice(-2);
  if (reflected.score > simplex[0].score) return bestOf(reflected, [expanded]);
  if (reflected.score > second.score) return reflected;
  if (reflected.score > worst.score) return outside.score >= reflected.score ? outside : undefined;
  return inside.score > worst.score ? inside : undefined;
}
