// Random search tries the default setting, and then points drawn uniformly on each axis's scale.
import { Random } from '../../base/random.ts';
import type { Point } from '../../notation/axes.ts';
import { combinations, sizeOf } from './grid.ts';
import { DEFAULT_BUDGET, type Optimiser } from './optimiser.ts';
import { defaultPosition, pointAt, valueAt } from './positions.ts';

const SEARCH_STREAM = 2;
/** Limits the draws, because a small range of whole numbers may hold fewer points than the budget. */
const DRAWS_PER_POINT = 20;

/** Bergstra and Bengio, JMLR 2012. */
export const random = {
  name: 'random',
  about: 'the defaults, then distinct points drawn evenly on each scale',
  plan({ axes, budget = DEFAULT_BUDGET, seed }) {
    const lists = axes.flatMap((axis) => ('values' in axis ? [axis.values] : []));
    if (lists.length === axes.length && sizeOf(lists) <= budget) return combinations(lists);
    const generator = new Random(seed, SEARCH_STREAM);
    const first = pointAt(axes, axes.map(defaultPosition));
    const points = new Map<string, Point>([[first.join(), first]]);
    for (let draws = 0; points.size < budget && draws < DRAWS_PER_POINT * budget; draws++) {
      const point = axes.map((axis) =>
        'values' in axis ? axis.values[generator.below(axis.values.length)] : valueAt(axis, generator.next()),
      );
      points.set(point.join(), point);
    }
    return [...points.values()];
  },
} as const satisfies Optimiser;
