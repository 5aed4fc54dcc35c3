// Lists the optimisers.
import { coordinate } from './coordinate.ts';
import { gradient } from './gradient.ts';
import { grid } from './grid.ts';
import { nelderMead } from './nelder-mead.ts';
import type { Optimiser } from './optimiser.ts';
import { random } from './random.ts';

export const optimisers: readonly Optimiser[] = [grid, random, coordinate, nelderMead, gradient];
