// Terrier's divergence-from-randomness dependence score.
import { InputError } from '../../base/errors.ts';
import { belowWindows, binomialInformation } from '../../models/binomial.ts';
import { log2 } from '../../models/formulas.ts';
import type { Collection } from '../../models/model.ts';
import { logScale } from '../../notation/parameters.ts';
import { defineProximity } from './declaration.ts';
import { dependenceBlend, dependenceCountings, dependenceParameters, sumPairs } from './dependence.ts';

export const dfrDependence = defineProximity({
  name: 'DFRDependence',
  about: "The divergence of a pair's frequency from a binomial law, known as pBiL2 and pBiL",
  source: 'Peng et al., SIGIR 2007',
  parameters: {
    ...dependenceParameters,
    norm2: { default: true, about: "whether a pair's frequency is normalised to the average length" },
    c: { default: 1, above: 0, search: logScale(0.1, 2), about: 'the strength of that normalisation' },
  },
  check({ window, norm2, c }, collection) {
    if (!norm2 && c !== 1)
      throw new InputError("DFRDependence's c has no effect with norm2=false. Leave one of them out.");
    if (norm2 && meanWindows(window, collection) <= 1)
      throw new InputError(
        `DFRDependence's window of ${window} must be shorter than the average document, which has ${collection.averageLength.toFixed(1)} terms. Choose a smaller window, or norm2=false.`,
      );
  },
  countings: dependenceCountings,
  blend: dependenceBlend,
  gains(setting, counts, collection, warn) {
    const { window, norm2, c } = setting;
    const mean = meanWindows(window, collection);
    let capped = false;
    const gains = sumPairs(setting, counts, (counted, length) => {
      if (counted === 0) return 0;
      const windows = Math.max(1, length - window + 1);
      const frequency = setting.as === 'terrier5' ? belowWindows(counted, windows) : counted;
      // With a single window the probability is 1, and Terrier 4.2 gives NaN. Like Terrier 5, we count two.
      if (!norm2) return binomialInformation(frequency, Math.max(2, windows));
      // Normalisation can give more successes than trials, and then the gamma function may be negative.
      const value = binomialInformation(frequency * log2(1 + (c * mean) / windows), mean);
      if (Number.isFinite(value)) return value;
      capped = true;
      return binomialInformation(mean, mean);
    });
    if (capped)
      warn("where Terrier's DFRDependence gives NaN, a pair's frequency was capped at the average number of windows");
    return gains;
  },
});

function meanWindows(window: number, { averageLength }: Collection): number {
  return averageLength - (window - 1);
}
