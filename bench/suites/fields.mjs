// What BM25F costs over BM25 on the same index, in a run and in a sweep.
import { BM25_GRID, indexWithFields, runJob, tuneJob } from '../jobs.mjs';
import { onEveryShape } from '../shapes.mjs';

const MODELS = { BM25: 'BM25', BM25F: 'BM25F(w.title=2,b=0.75)' };
const GRIDS = { BM25: BM25_GRID, BM25F: 'BM25F(w.title=1:10:1,b.text=0.1:1:0.1)' };

export function fields(bench) {
  return onEveryShape(bench, (shape) => {
    const index = () => indexWithFields(shape);
    const contest = (title, job, must, goal) => ({
      title,
      priority: 2,
      leastMap: shape.leastMap,
      // The two models rank differently, so MAP has only its floor to reach.
      tolerance: { map: 1 },
      jobs: Object.keys(MODELS).map(job),
      targets: [{ kind: 'share', of: 'BM25F', against: 'BM25', must, goal }],
    });
    const runAt = (k) => (name) =>
      runJob(shape, { name }, async (run) => {
        const inputs = ['-i', await index(), '-t', shape.corpus('topics.tsv')];
        return shape.command('whippet', 'retrieve', ...inputs, '-m', MODELS[name], '-k', k, '-o', run);
      });
    const tune = (name) => tuneJob(shape, { name, index }, '-m', GRIDS[name]);
    return [
      ...[10, 1000].map((k) => contest(`Fields: 2,000 topics, k=${k}`, runAt(k), 1.7, 1.2)),
      contest('Fields: 100 settings on 250 topics, AP', tune, 2.5, 1.5),
    ];
  });
}
