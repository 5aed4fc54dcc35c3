import { execFile } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { openLocalRunner } from '../../src/jobs/local/runner.ts';
import { rankingOf } from '../../src/search/options.ts';
import { openRanker } from '../../src/search/ranker.ts';
import { retrieve } from '../../src/search/retrieve.ts';
import { indexDocuments, randomDocuments, randomQuery, seeded } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, WHIPPET } from '../support/whippet.ts';

const scratch = scratchFolder();
const quiet = () => {};
// "agreed" stems to "agre", and that to "agr", so analysing a stem again would show.
const documents = randomDocuments(1, 600).map((each) => ({
  ...each,
  text: each.text.map((word) => (word === 'w2' ? 'agreed' : word)),
}));
const random = seeded(1);
const topics = Array.from({ length: 30 }, (_, i) => ({ id: `${i}`, text: `${randomQuery(random).join(' ')} agreed` }));
const topicsFile = scratch.write('topics.tsv', topics.map(({ id, text }) => `${id}\t${text}\n`).join(''));
const analysis = { positions: true, stemmer: 'porter' };
let index;
beforeAll(async () => {
  index = await indexDocuments(scratch, documents, analysis);
});

async function run(options, on = index, runner = inlineRunner) {
  const output = scratch.fresh('run');
  await retrieve(on, topics, { model: 'BM25', depth: 50, output, ...options }, runner, quiet);
  return readFileSync(output, 'utf8');
}

test('-p finds its stage, and the tag names every setting', () => {
  const flags = {
    model: 'qld',
    rewrite: [],
    expand: 'bo1',
    proximity: ['SDM', 'dfrdependence'],
    depth: 5,
    querySyntax: 'terrier',
    ignoreLowIdf: true,
  };
  const settings = rankingOf({ ...flags, parameter: ['QLD.mu=7', 'terms=20', 'SDM.window=4', 'c=2'] });
  expect(openRanker(index, settings).name).toBe(
    'QLD(mu=7)+SDM(window=4)+DFRDependence(c=2)+Bo1(terms=20)+terrier-syntax+ignore-low-idf',
  );
  expect(() => rankingOf({ ...flags, parameter: ['mu=7'] })).toThrow('QLD and SDM each have mu');
});

test.each([
  [{ expand: 'Bo3' }, 'there is no expansion "Bo3"'],
  [{ expand: 'RM3(documents=0)' }, "RM3's documents must be"],
  [{ expand: 'KL@5' }, 'takes no cut-off'],
  [{ proximity: ['DFRDependence(window=50)'] }, 'shorter than the average document'],
  [{ proximity: ['DFRDependence(norm2=false,c=2)'] }, 'no effect'],
  [{ expandedQueries: scratch.path('queries') }, 'needs an expansion'],
  [{ expand: 'KL', expandedQueries: scratch.path('refused') }, 'the same place'],
  [{ expand: 'KL', expandedQueries: scratch.path('.') }, 'names a folder'],
])('%j is refused before any work', async (options, message) => {
  const output = scratch.path('refused');
  await expect(run({ ...options, output })).rejects.toThrow(message);
  expect(existsSync(output)).toBe(false);
});

test('proximity needs positions', async () => {
  const bare = await indexDocuments(scratch, documents.slice(0, 5));
  await expect(run({ proximity: ['SDM'] }, bare)).rejects.toThrow(/SDM needs positions.*--positions/);
});

test('--keep cuts a deeper ranking, and --docids numbers its documents', async () => {
  const lines = (await run({ proximity: ['SDM'] })).split('\n').map((line) => line.split(' '));
  const numbered = lines
    .filter((line) => Number(line[3]) <= 3)
    .map((line) => `${line.with(2, line[2].split('-')[1]).join(' ')}\n`);
  const flags = ['-t', topicsFile, '--proximity', 'SDM', '-k', '50', '--keep', '3', '--docids'];
  expect(succeed(['retrieve', '-i', index.view.folder, ...flags])).toBe(numbered.join(''));
});

test.each([
  ['Bo1', 'DFRDependence'],
  ['RM3', 'SDM'],
])('queries expanded by %s give the same run again, with %s', (expand, proximity) => {
  const queries = scratch.fresh('queries.tsv');
  const common = ['retrieve', '-i', index.view.folder, '--proximity', proximity, '--tag', 'same', '-k', '20'];
  const first = succeed([...common, '-t', topicsFile, '--expand', expand, '--expanded-queries', queries]);
  expect(readFileSync(queries, 'utf8')).toMatch(/^0\t#expanded\(.*agre\^.*\) .* agreed\n/);
  expect(succeed([...common, '-t', queries])).toBe(first);
});

test.each([
  { expand: 'Bo2', proximity: ['MRFDependence(full)'] },
  { expand: 'RM3', proximity: ['SDM'] },
  { expand: 'Rocchio' },
])('%j gives the same bytes on an appended index and on workers', async (options) => {
  const folder = scratch.fresh('index');
  await indexDocuments(scratch, documents.slice(0, 500), { ...analysis, index: folder });
  const appended = await indexDocuments(scratch, documents.slice(500), { ...analysis, index: folder, append: true });
  expect(appended.segments.length).toBe(2);
  const pool = openLocalRunner(2, { warn: quiet, begin: () => ({ update() {}, end() {} }) });
  // Every job is called long, so that it goes to the workers.
  const runner = { jobs: 2, map: (kind, job) => pool.map(kind, { ...job, seconds: 100 }) };
  expect(await run(options, appended, runner).finally(() => pool.close())).toBe(await run(options));
});

test('processes may race to build the vectors', async () => {
  const folder = scratch.fresh('index');
  cpSync(index.view.folder, folder, { recursive: true, filter: (path) => !path.endsWith('.vectors') });
  const words = ['retrieve', '-i', folder, '-t', topicsFile, '--expand', 'KL', '-k', '50'];
  const outputs = await Promise.all([0, 1].map(() => promisify(execFile)(WHIPPET, words)));
  expect(outputs.map(({ stdout }) => stdout)).toEqual(Array(2).fill(await run({ expand: 'KL' })));
  expect(readdirSync(folder).filter((name) => name.includes('.vectors')).length).toBe(1);
});
