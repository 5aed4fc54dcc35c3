// Learned sparse retrieval: `Impact` beside PISA's dot product, on vectors shaped like SPLADE's.
import { runJob } from '../jobs.mjs';
import { ensureSparseCorpus } from '../sparse-corpus.mjs';
import { Variant } from '../variant.mjs';
import { warmJob, whippetServer } from '../warm.mjs';

const CASES = { latency10: ['topics.jsonl', 10], latency1000: ['topics.jsonl', 1000] };

export function sparse(bench) {
  const vectors = new Variant(bench, () => ensureSparseCorpus(bench.corpus()));
  const kept = (system, words) => () =>
    vectors.kept(system, (index) => bench.run(bench.command(system, ...words(index))));
  const ours = kept('whippet', (index) => ['index', vectors.corpus('vectors'), '-i', index]);
  const theirs = kept('pisa', (index) => ['sparse_index', vectors.corpus(), index]);
  const topics = () => vectors.corpus('topics.jsonl');
  return [
    {
      title: 'Sparse vectors: a warm query on one core',
      priority: 2,
      jobs: [
        warmJob(vectors, { system: 'whippet' }, CASES, async () => whippetServer(bench, await ours(), 'Impact')),
        warmJob(vectors, { system: 'pisa' }, CASES, async () => bench.command('pisa', 'sparse_warm', await theirs())),
      ],
      targets: Object.keys(CASES).map((figure) => ({ figure, goal: 2 })),
    },
    {
      title: 'Sparse vectors: 2,000 topics to a run file, k=10',
      priority: 3,
      leastMap: 0.01,
      jobs: [
        runJob(vectors, {}, async (run) =>
          bench.command('whippet', 'retrieve', '-i', await ours(), '-t', topics(), '-m', 'Impact', '-k', 10, '-o', run),
        ),
        runJob(vectors, { system: 'pisa' }, async (run) =>
          bench.command('pisa', 'sparse_retrieve', await theirs(), topics(), 10, run),
        ),
      ],
      targets: [{ goal: 2 }],
    },
  ];
}
