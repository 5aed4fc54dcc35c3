// Gradient ascent estimates the slope from points on either side of the best one, and then tries several distances
// along it. Whenever that gains nothing, it halves the width over which slopes are measured.
import { hypot } from '../../base/math/powers.ts';
import { bestOf, moved, orderedAxes, probe, start, tryChoices } from './climb.ts';
import type { Optimiser } from './optimiser.ts';
import { leastStep } from './positions.ts';

/** A measure is a step function of the parameters, so the first differences must be wide enough to span many steps. */
const WIDEST = 1 / 4;
const FINEST = 1 / 256;
/** The distances tried along the gradient, as multiples of the width. */
const STRIDES = [0.5, 1, 2, 4];

export const gradient = {
  name: 'gradient',
  about: 'gradient ascent by central differences, with a line search',
  *search({ axes }) {
    const ordered = orderedAxes(axes);
    let best = yield* start(axes);
    for (let width = WIDEST; width >= FINEST; ) {
      const before = best;
      best = yield* tryChoices(axes, best);
      const { position } = best;
      const around = (i: number) =>
        [-1, 1].map((sign) =>
          moved(position, i, position[i] + sign * Math.max(width, leastStep(axes[i], position[i]))),
        );
      const sides = yield* probe(axes, ordered.flatMap(around));
      const slopes = axes.map(() => 0);
      for (const [n, i] of ordered.entries()) {
        const [low, high] = [sides[2 * n], sides[2 * n + 1]];
        const slope = (high.score - low.score) / (high.position[i] - low.position[i]);
        // A slope that leads out of the cube would only shorten the move along the other axes.
        slopes[i] = position[i] === (slope > 0 ? 1 : 0) ? 0 : slope;
      }
      const norm = hypot(slopes);
      const along = (stride: number) => position.map((each, i) => each + (stride * width * slopes[i]) / norm);
      best = bestOf(best, [...sides, ...(yield* probe(axes, norm > 0 ? STRIDES.map(along) : []))]);
      if (best === before) width /= 2;
    }
  },
} as const satisfies Optimiser;
