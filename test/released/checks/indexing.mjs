// What index, inspect and export give, for each format of documents and each way to analyse them.

import { mapValues, typesOnly } from '../compare.mjs';
import { writeSmallCorpus } from '../saved-files.mjs';

/** How an index is laid out on disk may change. */
export const LAYOUT = ['bytes', 'segments', 'version', 'verified'];

const FORMATS = 'csv html json jsonl smart tsv warc'.split(' ').map((ending) => `formats/documents.${ending}`);
const BUILDS = {
  ...Object.fromEntries(FORMATS.map((corpus) => [corpus, { corpus }])),
  text: { corpus: 'formats/documents.txt', format: 'text' },
  vectors: { corpus: 'formats/vectors.jsonl', weightScale: 100 },
  keys: { corpus: 'formats/documents.jsonl', idKey: 'code', textKeys: ['title'] },
  tags: { corpus: 'small.trec', tags: ['title'], skipEmpty: true, stopwords: 'none', stemmer: 'none' },
  skipTags: { corpus: 'small.trec', skipTags: ['title'], stemmer: 'weak', stemFirst: true },
  terrier: { corpus: 'small.trec', format: 'terrier', tokeniser: 'terrier' },
  french: { corpus: 'formats', include: ['*.tsv'], tokeniser: 'unicode(foldAccents=true)', stemmer: 'french' },
  duplicates: { corpus: ['formats/documents.tsv', 'formats/documents.csv'], duplicates: 'last' },
};

export function indexing(workspace) {
  writeSmallCorpus(workspace);
  const json = (line) => typesOnly(LAYOUT, workspace.json(line));
  const index = typesOnly(LAYOUT, workspace.indexSample());
  workspace.whippet('export -i idx -o idx.ciff');
  return {
    index,
    dryRun: json('index documents.trec -i none --dry-run --fields title,text'),
    inspect: json('inspect -i idx'),
    term: json('inspect -i idx --term otters --limit 3'),
    document: json('inspect -i idx --doc VG-002'),
    fromCiff: json('index idx.ciff -i imported --jobs 1'),
    pruned: json('index idx -i pruned --min-df 2 --max-df 10% --keep 0.5 --keep-model PL2 --partitions 2 --jobs 1'),
    prunedRun: workspace.digest(workspace.whippet('retrieve -i pruned -t topics.trec --jobs 1')),
    builds: mapValues(workspace.program('build.mjs', BUILDS), ({ statistics, run }) => ({
      statistics,
      run: workspace.digest(run),
    })),
  };
}
