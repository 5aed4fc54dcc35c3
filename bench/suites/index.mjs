// Indexing: beside tantivy, the fastest peer, on every shape, and beside the slower peers on passages.
import { onEveryShape } from '../shapes.mjs';
import { LEAST_MAP, megabytes } from '../workbench.mjs';

export function index(bench) {
  const shaped = onEveryShape(bench, (shape) => [
    {
      title: 'Index the collection',
      priority: 1,
      leastMap: shape.leastMap,
      jobs: [job(shape, 'whippet'), job(shape, 'tantivy'), luceneSize(shape)],
      targets: [
        { must: 4, goal: 8, headline: 'Index the collection, whole process' },
        { figure: 'size', kind: 'share', against: 'lucene', must: 1, goal: 0.8 },
        { figure: 'memory', kind: 'limit', must: 1000 },
      ],
    },
  ]);
  const slower = ['lucene', 'pisa', 'terrier', 'bm25s'].map((peer) => job(bench, peer));
  const jobs = [job(bench, 'whippet'), job(bench, 'whippet', 'whippet from TREC', 'docs'), ...slower];
  return [...shaped, { title: 'Index the passages with the other peers', leastMap: LEAST_MAP, jobs }];
}

function job(bench, system, name = system, documents = undefined) {
  const output = bench.scratch(`index-${name}`);
  const check = async () => ({ size: megabytes(output), ...(await bench.indexQuality(system, output, 10)) });
  return { system, name, output, command: () => bench.indexCommand(system, output, documents), check };
}

/** Lucene's index is the smallest. Only its size is wanted here, so the kept one serves and nothing is timed. */
function luceneSize(shape) {
  let folder;
  return {
    system: 'lucene',
    async command() {
      folder = await shape.index('lucene');
    },
    check: async () => ({ size: megabytes(folder), ...(await shape.indexQuality('lucene', folder, 10)) }),
  };
}
