// Calls every function of the library.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as whippet from 'whippet-ir';
import { argument, print, runText } from './exchange.mjs';

const { compare, createIndex, crossValidate, evaluate, InputError, loadPlugins, transform } = whippet;
const jobs = 1;
const index = await createIndex('idx', 'documents.trec', { fields: ['title', 'text'], storeText: true, jobs });
const topics = await whippet.readTopics('topics.trec');
const qrels = await whippet.readQrels('qrels');
const bm25 = await index.search(topics, { depth: 20, jobs });
await whippet.writeRun('bm25.run', bm25, { tag: 'mine' });
await whippet.writeRun('bm25.run.gz', bm25);
const reread = await whippet.readRun('bm25.run.gz');

const grid = [{ retrieve: 'BM25(b=0:1:0.5)', depth: 20 }];
const ranker = [...grid, { features: ['PL2', 'Length'] }, { learn: argument.learner }];
const fitted = await whippet.fit(ranker, topics.slice(0, 20), qrels, { index, jobs });
const unseen = await transform(JSON.parse(JSON.stringify(fitted.stages)), topics.slice(20), { index, jobs });
const tuned = await crossValidate(grid, topics, qrels, { index, jobs });
const featured = await transform([{ features: ['DPH', 'Coverage'] }], topics, { index, run: bm25, jobs });
const fused = await transform([{ fuse: [[{ retrieve: 'DPH' }], [{ run: 'bm25.run' }]] }], topics, { index, jobs });

const small = await createIndex(
  'small',
  [
    { docno: 'd1', text: 'River otters' },
    { docno: 'd2', title: 'Otter' },
  ],
  { jobs },
);
const heard = [];
const partial = await evaluate(qrels, unseen, { warn: (message) => heard.push(message) });
const error = await index.search('otter', { model: 'NoSuchModel' }).catch((reason) => reason);
const loaded = await loadPlugins('plugin.mjs');
const { resolve } = createRequire(import.meta.url);
const shipped = [
  'package.json',
  'share/experiment.schema.json',
  'share/sample/documents.trec',
  'share/sample/topics.trec',
  'share/sample/qrels',
];

print({
  exports: Object.fromEntries(Object.entries(whippet).map(([name, value]) => [name, typeof value])),
  shipped: Object.fromEntries(shipped.map((path) => [path, Boolean(resolve(`whippet-ir/${path}`))])),
  statistics: index.statistics,
  folderIsAbsolute: index.folder === `${process.cwd()}/idx`,
  texts: [...index.texts(['VG-002', 'absent'])],
  topics: topics.slice(0, 2),
  qrels: [...qrels.get('1')],
  hits: await index.search('+otter -river', { querySyntax: 'terrier', depth: 3 }),
  inMemory: await small.search('otter'),
  pluginHits: await index.search('otter', { model: 'Pivoted', rewrite: 'Synonyms', depth: 3 }),
  evaluation: partial,
  complete: (await evaluate(qrels, unseen, { measures: ['AP'], level: 2, complete: true, judgedOnly: true })).measures,
  comparison: await compare(
    qrels,
    [
      { name: 'bm25', run: bm25 },
      { name: 'tuned', run: tuned.run },
    ],
    { measures: ['AP'] },
  ),
  fitted: { fits: fitted.fits, firstStages: fitted.stages.slice(0, 2), model: fitted.stages[2].model.format },
  folds: tuned.folds,
  featureNames: featured.featureNames,
  warnings: { heard: heard.length > 0, returned: partial.warnings.join() === heard.join(), ofPlugins: loaded.warnings },
  error: { name: error.name, isInputError: error instanceof InputError, isError: error instanceof Error },
  runs: {
    written: readFileSync('bm25.run', 'utf8'),
    reread: runText(reread),
    unseen: runText(unseen),
    tuned: runText(tuned.run),
    featured: runText(featured),
    fused: runText(fused),
  },
});
