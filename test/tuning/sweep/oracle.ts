// Compares the cells of a sweep with what `retrieve` and then `eval` give.
import { expect } from 'vitest';
import { evaluate } from '../../../src/evaluation/evaluate.ts';
import { judgeRunFile } from '../../../src/evaluation/judge.ts';
import { resolveMeasure } from '../../../src/evaluation/resolve.ts';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { retrieve } from '../../../src/search/retrieve.ts';
import { openSweep } from '../../../src/tuning/sweep/sweep.ts';

export const MEASURES = [
  ...['AP', 'nDCG@20', 'nDCG', 'P@1', 'P(rel=2)@10', 'RR', 'bpref', 'infAP', 'Judged@10', 'num_ret', 'set_F'],
  ...['Rprec', 'ERR@10', 'RBP', 'rbp_resid', 'nDCG(judged_only=true)@5', 'R@100', 'utility', '11pt_avg'],
];

const quiet = () => {};

/** Returns a function that evaluates lists of settings in one sweep, and checks every cell. */
export function cellChecker(scratch) {
  async function retrieveThenEval({ index, topics, qrels, measure }, settings) {
    const output = scratch.fresh('run');
    await retrieve(index, topics, { ...settings, output }, inlineRunner, quiet);
    const run = await judgeRunFile(output, qrels, quiet);
    return [...evaluate(qrels, run, [resolveMeasure(measure)], quiet, { complete: true }).values[0]];
  }
  return async (options, ...batches) => {
    const sweep = await openSweep(options, inlineRunner, quiet);
    for (const settings of batches) {
      const rows = await sweep.evaluate(settings);
      for (const [s, each] of settings.entries())
        expect([...rows[s]], JSON.stringify(each)).toEqual(await retrieveThenEval(options, each));
    }
  };
}
