// The MART learner: boosted regression trees with a squared-error loss.
import { informativeTopics } from '../labels.ts';
import { defineLearner } from '../learner.ts';
import { boost, boostingParameters, meanTarget } from '../trees/ensemble.ts';
import { tableOf } from '../trees/table.ts';

export const mart = defineLearner({
  name: 'MART',
  about: 'Boosted regression trees that fit the labels by squared error.',
  source: 'Friedman, Annals of Statistics 29(5), 2001',
  threaded: true,
  parameters: boostingParameters,
  fit(setting, training) {
    const { dataset, seed } = training;
    const table = tableOf(dataset, informativeTopics(dataset));
    const growth = { ...setting, featuresPerSplit: false };
    return boost({ table, growth, bins: setting.bins, seed, base: meanTarget(table) }, setting, training);
  },
});
