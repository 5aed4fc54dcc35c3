// Bootstrap confidence intervals for a mean. A WebAssembly kernel draws and sums the samples.
import { Random } from '../../base/random.ts';
import { LANES, sampleMeans } from '../../kernels/bootstrap/host.ts';
import { DEFAULT_TRIALS, type Resampling } from './paired-test.ts';

const BOOTSTRAP_STREAM = 4;

export type Interval = [low: number, high: number];

/** The percentile interval of the mean of one or more values (Efron, 1979). Their order changes nothing. */
export function bootstrapInterval(values: ArrayLike<number>, resampling: Resampling, confidence = 0.95): Interval {
  return bootstrapIntervals([values], resampling, confidence)[0];
}

/** Computes an interval for each of several lists of equal length, using the same random draws for all. */
export function bootstrapIntervals(
  lists: readonly ArrayLike<number>[],
  { seed, trials = DEFAULT_TRIALS }: Resampling,
  confidence: number,
): Interval[] {
  const intervals: Interval[] = [];
  for (let first = 0; first < lists.length; first += LANES) {
    const sorted = lists.slice(first, first + LANES).map((values) => Float64Array.from(values).sort());
    for (const means of sampleMeans(sorted, new Random(seed, BOOTSTRAP_STREAM), trials))
      intervals.push([quantile(means.sort(), (1 - confidence) / 2), quantile(means, (1 + confidence) / 2)]);
  }
  return intervals;
}

function quantile(sorted: Float64Array, share: number): number {
  const at = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return below + (at % 1) * (above - below);
}
