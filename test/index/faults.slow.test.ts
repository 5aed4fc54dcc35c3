import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { verifyIndex } from '../../src/index/inspection.ts';
import { readPositions } from '../../src/index/read/postings.ts';
import { Index } from '../../src/index/read/reader.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { openRanker } from '../../src/search/ranker.ts';
import { asTrec, indexDocuments, randomDocuments, seeded } from '../support/collections.ts';
import { leftovers, withFault } from '../support/faults.ts';
import { scratchFolder } from '../support/scratch.ts';
import { WHIPPET, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const old = scratch.write('old.tsv', 'd1\totter\nd2\tweir\n');
const more = scratch.write('more.tsv', 'd1\towl\nd3\tvole\n');
const [OLD, NEW] = ['d1 otter,d2 weir', 'd2 weir,d1 owl,d3 vole'];
const APPEND = ['index', more, '--append', '--duplicates', 'last', '-i'];
const build = (corpus, index, options = {}) =>
  buildIndex({ corpus: [corpus], index, ...options }, inlineRunner, () => {});

async function oldIndex() {
  const index = scratch.fresh('index');
  await build(old, index, { storeText: true });
  return index;
}

async function stateOf(folder) {
  const index = await Index.open(folder);
  verifyIndex(index);
  const state = Array.from({ length: index.statistics.documents }, (_, i) => `${index.docno(i)} ${index.text(i)}`);
  index.close();
  return state.join();
}

test.each([
  ['renameSync 1', OLD],
  ['renameSync 3 merged$', OLD],
  ['renameSync 2 writer.*/2-0', OLD],
  ['renameSync 6 writer.*/2-0', OLD],
  ['renameSync 1 index.json', OLD],
  ['rmSync 2 /1-0', NEW],
  ['rmSync 1 whippet-writer', NEW],
])('after SIGKILL at %s the index is whole, and the next writer tidies up', async (moment, state) => {
  const index = await oldIndex();
  expect(whippet([...APPEND, index], withFault(`SIGKILL ${moment}`)).status).toBe(null);
  expect(await stateOf(index)).toBe(state);
  expect(leftovers(index)).not.toEqual([]);
  await build(more, index, { append: true, duplicates: 'last' });
  expect([await stateOf(index), leftovers(index)]).toEqual([NEW, []]);
});

test('a first build that is killed is no index, and needs no --force', async () => {
  const index = scratch.fresh('index');
  whippet(['index', old, '-i', index], withFault('SIGKILL renameSync 1 index.json'));
  await expect(Index.open(index)).rejects.toThrow(/not finished/);
  await build(old, index, { storeText: true });
  expect([await stateOf(index), leftovers(index)]).toEqual([OLD, []]);
});

test.each(['writeFileSync 2', 'fsyncSync 2', 'writeFileSync 1 index.json', 'renameSync 1 index.json'])(
  'a disk that fills at %s leaves the old index',
  async (moment) => {
    const index = await oldIndex();
    const { status, stderr } = whippet([...APPEND, index], withFault(`ENOSPC ${moment}`));
    expect([status, stderr]).toEqual([3, expect.stringMatching(/the disk is full[^\n]*\n$/)]);
    expect([await stateOf(index), leftovers(index)]).toEqual([OLD, []]);
  },
);

test('a real limit on file size is named, and leaves the old index', async () => {
  const index = await oldIndex();
  const words = ['-c', 'ulimit -f 2; exec "$@"', 'sh', WHIPPET, ...APPEND, index];
  const { status, stderr } = spawnSync('sh', words, { encoding: 'utf8' });
  expect([status, stderr]).toEqual([3, expect.stringMatching(/whippet-work.*larger than/)]);
  expect([await stateOf(index), leftovers(index)]).toEqual([OLD, []]);
});

test('a flipped bit anywhere fails --verify, and no reading gives another result', async () => {
  const options = { fields: ['title'], positions: true, storeText: true };
  const { folder } = (await indexDocuments(scratch, randomDocuments(4, 2500), options)).view;
  async function read(use) {
    let index;
    try {
      index = await Index.open(folder);
      return use(index);
    } catch (error) {
      if (error instanceof InputError) return 'refused';
      throw error;
    } finally {
      index?.close();
    }
  }
  function results(index) {
    const { documents, scores } = openRanker(index, { model: 'BM25', depth: 50 }).rank('w1 w7 w90', () => {});
    const term = index.term('w3');
    const positions = readPositions(term.lists, index.postings(term).frequencies);
    return [scores, positions, ...Array.from(documents, (i) => index.docno(i)), index.text(documents[0])].join();
  }
  const expected = await read(results);
  expect(expected).not.toBe('refused');
  const random = seeded(5);
  expect(readdirSync(folder)).toHaveLength(4);
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    const sound = readFileSync(path);
    for (let trial = 0; trial < 40; trial++) {
      const damaged = Buffer.from(sound);
      damaged[trial === 0 ? sound.length - 1 : Math.floor(random() * sound.length)] ^= 1 << (trial % 8);
      writeFileSync(path, damaged);
      expect(await read(verifyIndex)).toBe('refused');
      expect([expected, 'refused']).toContain(await read(results));
    }
    writeFileSync(path, sound);
  }
});

test('--force removes only our own files, whatever the others are called', async () => {
  const index = await oldIndex();
  const theirs = ['2020-01.documents', 'building', 'notes.txt'];
  for (const name of theirs) writeFileSync(join(index, name), 'x'.repeat(4096));
  writeFileSync(join(index, 'whippet-index.json'), 'damaged');
  await build(more, index, { force: true });
  expect(leftovers(index)).toEqual(theirs);
  scratch.write('papers/2020-01.documents', 'work');
  await expect(build(old, scratch.path('papers'), { force: true })).rejects.toThrow(/not a whippet index/);
});

test('an index inside the corpus is not read as documents', async () => {
  scratch.write('corpus/a.trec', asTrec(randomDocuments(1, 5)));
  const [corpus, index] = [scratch.path('corpus'), scratch.path('corpus/idx')];
  cpSync(await oldIndex(), scratch.path('corpus/other'), { recursive: true });
  for (const force of [false, true]) {
    const warnings = [];
    await buildIndex({ corpus: [corpus], index, force }, inlineRunner, (text) => warnings.push(text));
    expect(warnings).toEqual([`Skipped the index ${index}.`, `Skipped the index ${corpus}/other.`]);
  }
  rmSync(`${index}/whippet-index.json`);
  scratch.write('corpus/idx/whippet-work/piece', '');
  await expect(build(index, scratch.fresh('index'))).rejects.toThrow(/is an index, not documents/);
});

test('--append refuses a newer format with its version, and removes nothing', async () => {
  const index = await oldIndex();
  const [manifest, before] = [join(index, 'whippet-index.json'), readdirSync(index)];
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replace('"version":1', '"version":99'));
  await expect(build(more, index, { append: true })).rejects.toThrow(/format version 99/);
  expect(readdirSync(index)).toEqual(before);
});
