// Trains one learner on a whole dataset in this process, as ltr-train does without folds.
import { inlineRunner } from '../../src/jobs/inline.ts';
import { Selection } from '../../src/pipeline/selection.ts';
import { trainRanker } from '../../src/pipeline/train-ranker.ts';

export async function train(learner, dataset, validation = undefined, options = {}) {
  const usual = { measure: 'nDCG@10', seed: 1, runner: inlineRunner, ablate: false, final: true, warn() {} };
  const selection = new Selection([learner], usual);
  return (await trainRanker(selection, { dataset, validation }, { ...usual, ...options })).model;
}
