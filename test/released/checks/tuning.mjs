// What tune gives with each optimiser and each way to make folds, and what cache says of its work.
import { typesOnly } from '../compare.mjs';
import { csvRows } from './evaluation.mjs';

const OPTIMISERS = {
  random: '--split 0.7 --seed 3 --test wilcoxon',
  coordinate: '--fold-file folds.tsv --measure AP',
  'nelder-mead': '--folds 2 -m PL2',
  gradient: '--folds 2 -k 20',
};

export function tuning(workspace) {
  workspace.indexSample();
  workspace.write('folds.tsv', Array.from({ length: 30 }, (_, i) => `${i + 1}\t${i % 2 ? 'even' : 'odd'}\n`).join(''));
  const tune = (flags) => workspace.json(`tune -i idx -t topics.trec --qrels qrels --jobs 1 ${flags}`);
  const grid = tune(
    "-m 'BM25(b=0:1:0.5)' -m 'PL2(c=[1,10])' --expand 'Bo1(terms=[5,10])' -o tuned.run --matrix matrix.csv --save-config best.yaml --plot plot.svg",
  );
  const [kept] = workspace.json('cache list');
  workspace.whippet('cache clear');
  const searches = Object.entries(OPTIMISERS).map(([name, flags]) => [
    name,
    tune(`--optimiser ${name} --budget 12 --no-cache ${flags}`),
  ]);
  return {
    grid,
    run: workspace.digest(workspace.read('tuned.run')),
    matrix: csvRows(workspace.read('matrix.csv').replace(/"[^"]*"/g, (cell) => cell.slice(1, -1).replaceAll(',', ';'))),
    savedConfig: workspace.digest(workspace.whippet('retrieve -i idx -t topics.trec --config best.yaml --jobs 1')),
    wrotePlot: workspace.read('plot.svg').includes('<svg'),
    cacheEntry: typesOnly(Object.keys(kept), kept),
    ...Object.fromEntries(searches),
  };
}
