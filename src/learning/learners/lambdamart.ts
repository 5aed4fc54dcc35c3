// The LambdaMART learner: boosted trees with LambdaRank's gradients.
import { pow } from '../../base/math/powers.ts';
import { startsFromFirstStage } from '../first-stage-score.ts';
import { informativeTopics, limitLabels } from '../labels.ts';
import { defineLearner } from '../learner.ts';
import { boost, boostingParameters } from '../trees/ensemble.ts';
import { adaptedSizes, pairwiseStart, startParameter } from '../trees/start.ts';
import { tableOf } from '../trees/table.ts';

const MAX_EXPONENT = 31;

export const lambdaMart = defineLearner({
  name: 'LambdaMART',
  about: 'Boosted trees that weight each pair of documents by the change in nDCG from swapping them.',
  source: 'Wu, Burges, Svore and Gao, Information Retrieval 13(3), 2010',
  threaded: true,
  parameters: {
    ...boostingParameters,
    truncation: {
      default: 30,
      integer: true,
      min: 1,
      max: 100_000,
      about: 'the cut-off of the nDCG that training optimises',
    },
    gain: {
      default: 'exponential',
      choices: ['exponential', 'linear'],
      about: "a document's gain: 2^label - 1, or the label itself",
    },
    ...startParameter,
  },
  adapt: adaptedSizes,
  fit(setting, training) {
    const { dataset, seed } = training;
    const table = tableOf(dataset, informativeTopics(dataset));
    if (setting.gain === 'exponential') {
      limitLabels(dataset, MAX_EXPONENT, 'A label gains 2^label - 1. Use LambdaMART(gain=linear) for labels so large.');
      table.targets = table.targets.map((label) => pow(2, label) - 1);
    }
    const growth = { ...setting, featuresPerSplit: false };
    const start = startsFromFirstStage(setting, dataset) ? pairwiseStart(table) : undefined;
    const plan = { table, growth, bins: setting.bins, seed, base: 0, start, depth: setting.truncation };
    return boost(plan, setting, training);
  },
});
