// Five-fold tuning over many settings: of BM25 beside a Lucene loop, and with RM3 beside one RM3 run.
import { existsSync } from 'node:fs';
import { BM25_GRID, indexWithVectors, tuneJob } from '../jobs.mjs';
import { benchFile } from '../setup.mjs';
import { onEveryShape } from '../shapes.mjs';
import { LEAST_MAP } from '../workbench.mjs';

const FINE_GRID = 'BM25(k1=0.02:2:0.02,b=0.01:1:0.01)';
const RM3_GRID = 'RM3(documents=5:20:5,terms=10:50:10,original=0.3:0.7:0.1)';
const DEPTHS = { 'nDCG@20': 20, AP: 1000 };
const MEMORY = { figure: 'memory', kind: 'limit', must: 1000 };
const NFCORPUS = benchFile('../../shared/data/collections/nfcorpus-beir');

export function sweep(bench) {
  const shaped = onEveryShape(bench, (shape) => [
    { ...againstLucene(shape, 'AP', 'Cross-validate 100 BM25 settings on 250 topics, whole process'), priority: 1 },
    expansion(shape),
  ]);
  return [...shaped, againstLucene(bench, 'nDCG@20'), fineGrid(bench), ...nfcorpus(bench)];
}

/** Lucene only searches. Evaluation and folds would come on top. */
function againstLucene(bench, measure, headline) {
  const command = async () =>
    bench.command('lucene', 'sweep', await bench.index('lucene'), bench.corpus('topics-250.tsv'), DEPTHS[measure]);
  return {
    title: `100 BM25 settings on 250 topics, ${measure}`,
    jobs: [tuneJob(bench, { measure }, '-m', BM25_GRID), { system: 'lucene', command }],
    targets: [{ must: 12, goal: 40, headline }, MEMORY],
  };
}

function expansion(shape) {
  const index = () => indexWithVectors(shape);
  const output = shape.scratch('expanded.run');
  const command = async () => [
    ...shape.retrieveCommand('whippet', await index(), 1000, output, shape.corpus('topics-250.tsv')),
    ...['--expand', 'RM3'],
  ];
  const inRuns = (of, must) => ({ kind: 'share', of, against: 'one RM3 run', must, goal: 4 });
  return {
    title: '100 settings with RM3 on 250 topics, AP',
    priority: 2,
    // The two sweeps search different settings, so their scores need not agree.
    tolerance: { map: 1 },
    jobs: [
      { system: 'whippet', name: 'one RM3 run', output, command },
      tuneJob(shape, { name: 'tuning RM3', index }, '-m', 'BM25', '--expand', RM3_GRID),
      tuneJob(shape, { name: 'tuning BM25 before RM3', index }, '-m', BM25_GRID, '--expand', 'RM3'),
    ],
    targets: [inRuns('tuning RM3', 10), inRuns('tuning BM25 before RM3', 15)],
  };
}

function fineGrid(bench) {
  return {
    title: '10,000 settings against 100, AP',
    leastMap: LEAST_MAP,
    jobs: [tuneJob(bench, { name: '100' }, '-m', BM25_GRID), tuneJob(bench, { name: '10,000' }, '-m', FINE_GRID)],
    targets: [
      { kind: 'share', of: '10,000', against: '100', must: 30 },
      { ...MEMORY, of: '10,000' },
    ],
  };
}

/** Real text, with dozens of relevant documents for each topic. */
function nfcorpus(bench) {
  if (!existsSync(NFCORPUS)) {
    console.error(`Skipping the sweep on NFCorpus: it needs BEIR's files in ${NFCORPUS}.`);
    return [];
  }
  async function index() {
    const folder = bench.scratch('nfcorpus');
    if (!existsSync(folder))
      await bench.run(bench.command('whippet', 'index', `${NFCORPUS}/corpus.jsonl`, '-i', folder));
    return folder;
  }
  const files = [`${NFCORPUS}/queries.jsonl`, `${NFCORPUS}/qrels/test.tsv`];
  const job = (measure) => tuneJob(bench, { name: measure, index, measure, files }, '-m', BM25_GRID);
  return [{ title: '100 settings on NFCorpus', jobs: Object.keys(DEPTHS).map(job) }];
}
