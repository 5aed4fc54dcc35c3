// Has a release write one small file of each kind that later builds must open: indexes, models and scan statistics.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';

const TINY_TREES = 'trees=5,leaves=4,minRows=5';
const train = (learner, flags = '') => [`ltr-train rows.letor --learner '${learner}' ${flags} -o OUT`];

/** The commands that write each file. OUT stands for its path. */
const RECIPES = {
  'indexes/plain': ['index small.trec -i OUT'],
  'indexes/fields-positions-text-vectors': [
    'index small.trec -i OUT --fields title,text --positions --store-text',
    'retrieve -i OUT --query otter --expand Bo1',
  ],
  'indexes/appended': [
    'index small.trec -i OUT --fields title,text --positions --store-text',
    'index formats/documents.jsonl -i OUT --append',
  ],
  'indexes/partitioned-by-document': ['index small.trec -i OUT --partitions 2'],
  'indexes/partitioned-by-term': ['index small.trec -i OUT --partitions 2 --partition-by term'],
  'indexes/pruned': ['index small.trec -i OUT --max-df 20% --keep 0.5'],
  'indexes/tiered': ['index small.trec -i OUT --champions 6 --tiers 3,2'],
  'indexes/term-vectors': ['index formats/vectors.jsonl -i OUT --weight-scale 100'],
  'indexes/terrier-analyser': [
    'index small.trec -i OUT --format terrier --tokeniser terrier --stemmer weak --stem-first',
  ],
  'indexes/snowball-analyser': ['index small.trec -i OUT --stemmer french --stopwords french'],
  'models/lambdamart.json': train(`LambdaMART(${TINY_TREES})`),
  'models/mart-zscore.json': train(`MART(${TINY_TREES})`, '--normalise zscore'),
  'models/random-forest.json': train(`RandomForest(${TINY_TREES})`),
  'models/listnet.json': train('ListNet'),
  'models/coordinate-ascent-minmax.json': train('CoordinateAscent(restarts=1)', '--normalise minmax'),
  'scan.statistics': ['scan small.trec -t topics.trec --statistics OUT'],
};

/** Writes small.trec, which holds the sample's first 40 documents. */
export function writeSmallCorpus(workspace) {
  const documents = workspace.read('documents.trec').split(/(?=<DOC>)/);
  workspace.write('small.trec', documents.slice(0, 40).join(''));
}

/** Writes rows.letor from the index idx. It has the features that the saved models take. */
export const writeRows = (workspace) =>
  workspace.json(
    "features -i idx -t topics.trec --qrels qrels --sample BM25 -k 20 -f PL2 -f DPH -f SDM -f 'Length(title)' -f Coverage -o rows.letor --jobs 1",
  );

/** A file that the release's folder already holds is never written again. */
export function writeMissingFiles(workspace) {
  const saved = (name) => join(workspace.release, 'files', name);
  const missing = Object.keys(RECIPES).filter((name) => !existsSync(saved(name)));
  if (missing.length === 0) return;
  writeSmallCorpus(workspace);
  workspace.indexSample();
  writeRows(workspace);
  for (const name of missing) {
    const output = name.replace('/', '-');
    for (const line of RECIPES[name]) workspace.whippet(`${line.replace('OUT', output)} --jobs 1`);
    cpSync(workspace.path(output), saved(name), { recursive: true });
  }
}
