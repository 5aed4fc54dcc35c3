// What run gives for an experiment with every kind of stage: its JSON, its results folder and its verification.
import { appendFileSync } from 'node:fs';
import { releasedLearner } from '../allowed-changes.mjs';
import { differences, mapValues, setOf, typesOnly } from '../compare.mjs';
import { csvRows } from './evaluation.mjs';

const experimentFile = (workspace) => ({
  corpus: 'documents.trec',
  fields: ['title', 'text'],
  positions: true,
  'store-text': true,
  topics: 'topics.trec',
  qrels: 'qrels',
  folds: 3,
  depth: 30,
  measures: ['nDCG@10', 'AP'],
  trials: 500,
  jobs: 1,
  systems: {
    bm25: [{ retrieve: 'BM25' }],
    tuned: [{ retrieve: ['BM25(b=0:1:0.5)', 'PL2'], measure: 'AP', optimiser: 'grid' }],
    expanded: [{ retrieve: 'QLD', depth: 20 }, { proximity: 'SDM' }, { expand: 'RM3' }],
    learned: [
      { retrieve: 'BM25(b=0:1:0.5)' },
      { features: ['DPH', 'SingleFieldModel(BM25(b=$b),title)', 'Length'], normalise: 'minmax' },
      { learn: releasedLearner(workspace, 'LambdaMART', 'trees=10,leaves=4'), validation: 0.25 },
    ],
    fused: [{ fuse: ['bm25', 'expanded'], method: 'WeightedSum(w.1=[0.5,2])' }],
    given: [{ run: 'given.run' }],
    outside: [{ retrieve: 'DPH' }, { command: ['node', 'programs/rerank.mjs'], depth: 10 }],
  },
});

export function experiment(workspace) {
  workspace.write('given.run', '1 Q0 VG-108 1 2 given\n1 Q0 VG-060 2 1 given\n');
  workspace.write('paper.json', JSON.stringify(experimentFile(workspace)));
  const plan = workspace.json('run paper.json --dry-run');
  const printed = workspace.json('run paper.json');
  const result = (name) => workspace.read(`paper-results/${name}`);
  const written = workspace.filesIn('paper-results');
  const runs = mapValues(setOf(written.filter((name) => name.endsWith('.run'))), (_, name) =>
    workspace.digest(result(name)),
  );
  const [table, fitted, provenance] = ['table', 'fitted', 'provenance'].map((name) =>
    JSON.parse(result(`${name}.json`)),
  );
  appendFileSync(workspace.path('paper-results/runs/bm25.run'), '30 Q0 VG-001 31 0 bm25\n');
  const verification = workspace.attempt('run paper.json --verify --json');
  return {
    plan,
    printedDiffersFromFiles: differences({ comparison: table, fitted, provenance }, printed, 0),
    written: setOf(written),
    runs,
    table,
    csv: csvRows(result('table.csv')),
    fitted,
    provenance: typesOnly(['whippet', 'version', 'scores', 'outputs'], provenance),
    verification: {
      status: verification.status,
      json: typesOnly(['change', 'whippet', 'results'], JSON.parse(verification.stdout)),
    },
  };
}
