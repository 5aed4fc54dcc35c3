import { Random } from '../../base/random.ts';
import { Kernel } from '../../kernels/kernel.ts';
import { DEFAULT_TRIALS, type Resampling } from './paired-test.ts';

const BOOTSTRAP_STREAM = 4;
/** How many lists the kernel sums at once. */
const LANES = 4;

/** See kernels/assembly/bootstrap.kernel.ts. */
interface BootstrapExports {
  sumSample(state: number, rows: number, count: number, sums: number): void;
}

export type Interval = [low: number, high: number];

/** The percentile interval of the mean of one or more values (Efron, 1979). Their order changes nothing. */
export function bootstrapInterval(values: ArrayLike<number>, resampling: Resampling, confidence = 0.95): Interval {
  return bootstrapIntervals([values], resampling, confidence)[0];
}

/** The same for each of several lists of one length. All are resampled by the same random draws. */
export function bootstrapIntervals(
  lists: readonly ArrayLike<number>[],
  { seed, trials = DEFAULT_TRIALS }: Resampling,
  confidence: number,
): Interval[] {
  const intervals: Interval[] = [];
  for (let first = 0; first < lists.length; first += LANES) {
    const sorted = lists.slice(first, first + LANES).map((values) => Float64Array.from(values).sort());
    for (const means of sampleMeans(sorted, seed, trials))
      intervals.push([quantile(means.sort(), (1 - confidence) / 2), quantile(means, (1 + confidence) / 2)]);
  }
  return intervals;
}

/** For each of up to four sorted lists, the mean of each trial's sample. */
function sampleMeans(sorted: readonly Float64Array[], seed: number, trials: number): Float64Array[] {
  const count = sorted[0].length;
  const kernel = new Kernel<BootstrapExports>('bootstrap');
  const { exports } = kernel;
  const state = kernel.put(new Random(seed, BOOTSTRAP_STREAM).snapshot());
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

function quantile(sorted: Float64Array, share: number): number {
  const at = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return below + (at % 1) * (above - below);
}
