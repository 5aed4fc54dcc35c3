// A whole `run` on Vaswani: index, tune, compute features, train, compare and report.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchFile } from '../setup.mjs';
import { LEAST_MAP } from '../workbench.mjs';

const VASWANI = benchFile('../../shared/data/collections/vaswani');
const TUNED = { retrieve: 'BM25(b=0:1:0.1)' };
const EXPERIMENT = {
  corpus: join(VASWANI, 'doc-text.trec'),
  positions: true,
  topics: join(VASWANI, 'query-text.trec'),
  qrels: join(VASWANI, 'qrels'),
  folds: 5,
  measures: ['nDCG@20', 'AP'],
  systems: {
    bm25: [{ retrieve: 'BM25' }],
    tuned: [TUNED],
    learned: [TUNED, { features: ['PL2', 'DPH', 'QLD', 'DFRDependence', 'Length'] }, { learn: 'LambdaMART' }],
  },
};

/** Jobs take turns, so each cached run finds what the cold one before it left. */
export function experiment(bench) {
  if (!existsSync(VASWANI)) return [];
  const [config, cache] = [bench.scratch('vaswani.json'), bench.scratch('vaswani-cache')];
  const command = () => {
    writeFileSync(config, JSON.stringify(EXPERIMENT));
    return bench.command('whippet', 'run', config, '--cache', cache);
  };
  let first;
  const read = (stdout) => {
    first ??= stdout;
    if (stdout !== first) throw new Error("the table differs from the first run's");
    return { map: Number(stdout.match(/^learned +[\d.]+[ +-]+([\d.]+)/m)?.[1]) };
  };
  const jobs = [
    { system: 'whippet', name: 'cold', output: cache, command, read },
    { system: 'whippet', name: 'cached', command, read },
  ];
  const targets = [
    { of: 'cold', kind: 'limit', must: 4, goal: 2 },
    { of: 'cached', kind: 'limit', must: 1 },
  ];
  return [{ title: 'A five-fold experiment on Vaswani', priority: 2, leastMap: LEAST_MAP, jobs, targets }];
}
