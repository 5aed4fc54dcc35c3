// A reader finishes on the index that it opened, whatever a writer does to the folder meanwhile.
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Index, sharedIndex } from '../../src/index/read/reader.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { openClusterRunner } from '../../src/jobs/cluster/runner.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { openLocalRunner } from '../../src/jobs/local/runner.ts';
import { retrieve } from '../../src/search/retrieve.ts';
import { plainEngine } from '../jobs/cluster/plain-engine.ts';
import { LONG, listener } from '../jobs/contract.ts';
import { indexDocuments, randomDocuments } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const documents = randomDocuments(1, 40);
/** They give files of the same sizes as the first documents do. */
const others = randomDocuments(2, 40);
const topics = ['w1 w5', 'w2 w9'].map((text, i) => ({ id: String(i), text }));
const workers = openLocalRunner(2, listener());
afterAll(() => workers.close());

const elsewhere = (runner) => ({ ...runner, map: (kind, job) => runner.map(kind, { ...job, seconds: LONG }) });

async function runOf(index, settings, runner = inlineRunner) {
  let run = '';
  const output = (lines) => {
    run += Buffer.from(lines);
  };
  await retrieve(index, topics, { model: 'BM25', depth: 5, ...settings, output }, runner, expect.unreachable);
  return run;
}

async function rebuild(index, options) {
  rmSync(index, { recursive: true });
  return indexDocuments(scratch, others, { ...options, index });
}

describe.each([
  ['--force', (index, options) => indexDocuments(scratch, others, { ...options, index, force: true })],
  ['--append', (index) => indexDocuments(scratch, randomDocuments(3, 40, { prefix: 'e' }), { index, append: true })],
  ['removing the folder', async (index) => rmSync(index, { recursive: true })],
  ['removing the folder and indexing again', rebuild],
])('after %s', (_, change) => {
  test.each([
    ['expansion and stored text', { storeText: true }, { expand: 'RM3' }],
    ['partitions', { partitions: 2 }, {}],
  ])('%s', async (_, options, settings) => {
    const twin = await indexDocuments(scratch, documents, options);
    const index = await indexDocuments(scratch, documents, options);
    await change(index.view.folder, options);
    const expected = await runOf(twin, settings);
    expect(await runOf(index, settings, elsewhere(workers))).toBe(expected);
    expect(await runOf(index, settings)).toBe(expected);
    expect(index.text(3)).toBe(twin.text(3));
  });

  test('making another index of it', async () => {
    const source = await indexDocuments(scratch, documents);
    const expected = await runOf(source, {});
    source.close();
    const interrupted = {
      ...workers,
      async *map(kind, job) {
        await change(source.view.folder, {});
        yield* elsewhere(workers).map(kind, job);
      },
    };
    const index = scratch.fresh('derived');
    await buildIndex({ corpus: [source.view.folder], index }, interrupted, expect.unreachable);
    const derived = await Index.open(index);
    expect(await runOf(derived, {})).toBe(expected);
    expect(JSON.stringify(derived.view.contents)).not.toContain('version');
  });
});

test('vectors whose segment is replaced while they are built are not left in the folder', async () => {
  const index = await indexDocuments(scratch, documents);
  const { folder } = index.view;
  const interrupted = {
    ...inlineRunner,
    async *map(kind, job) {
      if (kind.name === 'vectors') await indexDocuments(scratch, others, { index: folder, force: true });
      yield* inlineRunner.map(kind, job);
    },
  };
  const expected = await runOf(await indexDocuments(scratch, documents), { expand: 'Bo1' });
  expect(await runOf(index, { expand: 'Bo1' }, interrupted)).toBe(expected);
  expect(readdirSync(folder).filter((name) => name.includes('vectors'))).toEqual([]);
});

test("tasks whose process cannot reach the old files, as on a cluster, run in the caller's", async () => {
  const index = await indexDocuments(scratch, documents);
  const expected = await runOf(index, {});
  await rebuild(index.view.folder);
  const runner = openClusterRunner(plainEngine(), { jobs: 1, clusterDir: scratch.fresh() }, listener());
  expect(await runOf(index, {}, runner).finally(() => runner.close())).toBe(expected);
});

test('a task accepts a fresh copy of the same files, and refuses other files of the same names', async () => {
  const index = await indexDocuments(scratch, documents);
  const [folder, docno] = [scratch.fresh('copy'), index.docno(0)];
  cpSync(index.view.folder, folder, { recursive: true });
  expect((await sharedIndex({ ...index.view, folder })).docno(0)).toBe(docno);
  index.close();
  await rebuild(index.view.folder);
  await expect(Index.open(index.view)).rejects.toThrow('replaced while in use');
});
