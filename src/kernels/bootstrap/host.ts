// The host of the bootstrap kernel, which resamples per-topic values for confidence intervals.
import type { Random } from '../../base/random.ts';
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

/** How many lists the kernel sums at once. */
export const LANES = 4;

/** For each of up to LANES sorted lists of one length, the mean of each trial's sample. `random` is not advanced. */
export function sampleMeans(sorted: readonly Float64Array[], random: Random, trials: number): Float64Array[] {
  const count = sorted[0].length;
  const kernel = new Kernel<KernelInterface>('bootstrap', {});
  const { exports } = kernel;
  const state = kernel.put(random.snapshot());
  const [rowsAt, valuesAt, sumsAt] = [4 * count, 8 * LANES * count, 8 * LANES].map((bytes) => exports.allocate(bytes));
  const [rows, values] = [kernel.uint32s(rowsAt, count), kernel.float64s(valuesAt, LANES * count)];
  // A measure takes few distinct values. Positions with equal values share a row, so the rows stay in the cache.
  for (let i = 0, row = -1; i < count; i++) {
    if (i === 0 || sorted.some((list) => list[i] !== list[i - 1])) row++;
    for (const [lane, list] of sorted.entries()) values[LANES * row + lane] = list[i];
    rows[i] = valuesAt + 8 * LANES * row;
  }
  const sums = kernel.float64s(sumsAt, LANES);
  const means = sorted.map(() => new Float64Array(trials));
  for (let trial = 0; trial < trials; trial++) {
    exports.sumSample(state, rowsAt, count, sumsAt);
    for (let lane = 0; lane < means.length; lane++) means[lane][trial] = sums[lane] / count;
  }
  return means;
}
