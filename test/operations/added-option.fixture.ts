// Adds one option to the declarations before anything else is loaded, uses it through every front, and prints what
// reached the search each time. The working folder has a copy of the sample collection.
import { writeFileSync } from 'node:fs';
import { printOptionTypes } from '../../scripts/option-types.mjs';
import { matchingOptions, rankingOptions } from '../../src/search/options.ts';

// An edit of the source would change only the first of these, which the second spreads.
matchingOptions.slop = rankingOptions.slop = { type: 'integer', min: 0, default: 0, about: 'an added option' };

const { Ranker } = await import('../../src/search/ranker.ts');
const { commands } = await import('../../src/cli/commands.ts');
const { runProgram } = await import('../../src/cli/program.ts');
const { experimentSchema } = await import('../../src/cli/experiment-schema.ts');
const { createIndex, fit: fitStages, readQrels, readTopics, transform } = await import('../../src/library.ts');

const seen = new Set();
const { parse } = Ranker.prototype;
Ranker.prototype.parse = function (...given) {
  seen.add(this.settings.slop);
  return parse.apply(this, given);
};

async function reached(work) {
  seen.clear();
  await work();
  return [...seen];
}

const index = await createIndex('idx', 'documents.trec', { jobs: 1 });
const topics = await readTopics('topics.trec');
const qrels = await readQrels('qrels');
const whippet = (line) => runProgram(commands, `${line} --jobs 1 --quiet`.split(' '));
const retrieve = 'retrieve -i idx -t topics.trec -o out.run';
const stage = (slop) => transform([{ retrieve: 'BM25', slop }], topics, { index, cache: 'cache', jobs: 1 });
writeFileSync('retrieve.yaml', 'slop: 2\n');

const results = {
  flag: await reached(() => whippet(`${retrieve} --no-config --slop 1`)),
  config: await reached(() => whippet(`${retrieve} --config retrieve.yaml`)),
  stage: await reached(() => stage(3)),
  sameStage: await reached(() => stage(3)),
  changedStage: await reached(() => stage(4)),
  fitted: await fitStages([{ retrieve: 'BM25(b=[0.2,0.8])', slop: 5 }], topics, qrels, { index, jobs: 1 }),
  oneQuery: await reached(() => index.search('river', { slop: 6 })),
  batch: await reached(() => index.search(topics, { slop: 7, jobs: 1 })),
  refusal: await stage(-1).catch((error) => error.message),
  schema: experimentSchema(commands).definitions.stages.items.anyOf[0].properties.slop,
  types: printOptionTypes(await import('../../src/library/option-sets.ts')),
};
writeFileSync('results.json', JSON.stringify(results));
