// pBiL, which scores a phrase or a window by how far its frequency diverges from a binomial law (Peng et al., 2007).
import { log2 } from './formulas.ts';
import { log2Factorial } from './log-factorial.ts';
import { defineModel, type Model } from './model.ts';

/** The information in `successes` out of `trials`, each with probability 1 / trials, times Laplace's after-effect. */
export function binomialInformation(successes: number, trials: number): number {
  const failures = trials - successes;
  const orders = log2Factorial(trials) - log2Factorial(successes) - log2Factorial(failures);
  return (successes * log2(trials) - failures * log2(1 - 1 / trials) - orders) / (1 + successes);
}

/** Terrier 5 keeps a frequency just below the number of windows. */
export function belowWindows(frequency: number, windows: number): number {
  return frequency < windows ? frequency : windows - 0.1;
}

export function binomialModel(window: number): Model {
  const declaration = defineModel({
    name: 'pBiL',
    about: 'the divergence from a binomial law',
    source: 'Peng et al., SIGIR 2007',
    parameters: {},
    weigh: (_, term) => (tf, length) => {
      const windows = Math.max(1, length - window + 1);
      return term.weight * binomialInformation(belowWindows(tf, windows), Math.max(2, windows));
    },
  });
  return { name: declaration.name, declaration, setting: {} };
}
