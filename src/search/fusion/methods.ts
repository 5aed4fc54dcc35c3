// The fusion methods.
import { logScale } from '../../notation/parameters.ts';
import { defineFusion } from './declaration.ts';
import { normalisations, type ScoreNormalisation } from './normalisations.ts';

export const rrf = defineFusion({
  name: 'RRF',
  about: 'Reciprocal rank fusion: the sum over runs of 1 / (k + rank).',
  source: 'Cormack, Clarke and Büttcher, 2009',
  parameters: { k: { default: 60, min: 0, search: logScale(1, 1000), about: 'how little the top ranks stand out' } },
  weights: 'last',
  values: ({ k }, scores) => scores.map((_, i) => 1 / (k + i + 1)),
});

const norm = {
  default: 'minmax',
  choices: Object.keys(normalisations) as ScoreNormalisation[],
  about: "how each run's scores for a topic are scaled",
};

export const combSum = defineFusion({
  name: 'CombSUM',
  about: 'The sum of the normalised scores.',
  source: 'Fox and Shaw, 1994',
  parameters: { norm },
  values: ({ norm }, scores) => normalisations[norm](scores),
});

export const combMnz = defineFusion({
  ...combSum,
  name: 'CombMNZ',
  about: 'The sum of the normalised scores, times the number of runs that retrieved the document.',
  finish: (sum, runs) => sum * runs,
});

export const weightedSum = defineFusion({
  ...combSum,
  name: 'WeightedSum',
  aliases: ['WSum'],
  about: "The sum of the normalised scores, each times its run's weight.",
  source: 'Vogt and Cottrell, 1999',
  weights: 'first',
});
