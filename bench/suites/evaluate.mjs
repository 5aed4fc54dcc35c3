// trec_eval's default measures on a run of 2,000 topics at depth 1,000.
import { onEveryShape } from '../shapes.mjs';
import { numberIn } from '../workbench.mjs';

const TITLE = 'Evaluate a run of 2 million lines';

export function evaluate(bench) {
  return onEveryShape(bench, (shape) => {
    /** Lucene's run, so that whippet reads a file that it did not write. */
    const run = () =>
      shape.kept('lucene-run', async (path) =>
        shape.run(shape.retrieveCommand('lucene', await shape.index('lucene'), 1000, path)),
      );
    const job = (system, before, after = []) => ({
      system,
      command: async () => shape.command(system, ...before, shape.corpus('qrels'), await run(), ...after),
      read: (stdout) => ({ map: numberIn(stdout, /^(?:map\s+all|AP)\s+(\S+)/m) }),
    });
    const jobs = [
      job('whippet', ['eval', '-c']),
      job('trec_eval', ['-c']),
      job('ir_measures', [], ['AP', 'RR', 'P@10']),
    ];
    const targets = [{ against: 'trec_eval', must: 7, goal: 12, headline: `${TITLE}, whole process` }];
    return [{ title: TITLE, priority: 1, leastMap: shape.leastMap, tolerance: { map: 0.001 }, jobs, targets }];
  });
}
