import { Kernel } from '../../kernels/load.ts';
import { Random } from '../../notation/random.ts';
import { DEFAULT_TRIALS, type Resampling } from './paired-test.ts';

const BOOTSTRAP_STREAM = 4;
/** How many lists the kernel sums at once. */
const LANES = 4;

/** See kernels/assembly/bootstrap.kernel.ts. */
interface BootstrapExports {
  sumSamples(state: number, rows: number, count: number, trials: number, sums: number): void;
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
  const count = lists[0]?.length ?? 0;
  const kernel = new Kernel<BootstrapExports>('bootstrap');
  const state = kernel.put(new Random(seed, BOOTSTRAP_STREAM).snapshot());
  const [rowsAt, sumsAt] = [count, trials].map((length) => kernel.exports.allocate(8 * LANES * length));
  const [rows, sums] = [kernel.float64s(rowsAt, LANES * count), kernel.float64s(sumsAt, LANES * trials)];
  const intervals: Interval[] = [];
  for (let first = 0; first < lists.length; first += LANES) {
    const group = lists.slice(first, first + LANES).map((values) => Float64Array.from(values).sort());
    for (const [lane, sorted] of group.entries()) for (let i = 0; i < count; i++) rows[LANES * i + lane] = sorted[i];
    kernel.exports.sumSamples(state, rowsAt, count, trials, sumsAt);
    for (const lane of group.keys()) {
      const means = Float64Array.from({ length: trials }, (_, trial) => sums[LANES * trial + lane] / count).sort();
      intervals.push([quantile(means, (1 - confidence) / 2), quantile(means, (1 + confidence) / 2)]);
    }
  }
  return intervals;
}

function quantile(sorted: Float64Array, share: number): number {
  const at = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return below + (at % 1) * (above - below);
}
