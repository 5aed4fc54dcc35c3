import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import * as library from '../../src/library.ts';
import { scratchFolder } from '../support/scratch.ts';

const { compare, createIndex, crossValidate, evaluate, InputError, openIndex, transform, writeRun } = library;
const scratch = scratchFolder();
const otter = { docno: 'd1', text: 'otter' };
const topics = [{ id: '1', text: 'otter' }];
const qrels = new Map([['1', new Map([['d1', 1]])]]);
const runOf = (...hits) => new Map([['1', hits]]);
const hit = { docno: 'd1', score: 1 };
const create = (corpus, options) => createIndex(scratch.fresh('index'), corpus, options);
let index;

beforeAll(async () => {
  index = await create([otter, { docno: 'd2', text: 'stoat' }]);
});
afterAll(() => index.close());

it.each([
  [/no index|no such/, () => openIndex(scratch.path('absent'))],
  [/folder must be a path, not undefined/, () => openIndex()],
  [/does not use stdin/, () => library.readRun('-')],
  [/an index here already/, () => createIndex(index.folder, [otter])],
  [/^document 2: the docno "d1" is also at document 1\./, () => create([otter, otter])],
  [/docno of document 1 must be a string, not 7/, () => create([{ docno: 7, text: 'otter' }])],
  [/document 2 must be an object/, () => create([otter, 'file.trec'])],
  [/document 1 cannot be written as JSON/, () => create([{ ...otter, year: 1n }])],
  [/corpus must be .* not an object/, () => create(otter)],
  [/corpus is empty/, () => create([])],
  [/format is for files/, () => create([otter], { format: 'trec' })],
  [/no option "position".*positions/, () => create([otter], { position: true })],
  [/depth must be/, () => index.search('otter', { depth: 0 })],
  [/model must be text/, () => index.search('otter', { model: {} })],
  [/options of search must be an object, not "PL2"/, () => index.search('otter', 'PL2')],
  [/BM52/, () => index.search('otter', { model: 'BM52' })],
  [/a topic must be \{ id, text \}, not "otter"/, () => index.search(['otter'])],
  [/not a promise/, () => index.search(Promise.resolve(topics))],
  [/given twice/, () => index.search([...topics, ...topics])],
  [/id must be a string without spaces, not 1/, () => index.search([{ id: 1, text: 'otter' }])],
  [/no stored text/, async () => index.texts(['d1'])],
  [/twice in topic 1/, () => evaluate(qrels, runOf(hit, hit))],
  [
    /score of "d1" in topic 1 of the run must be a number, not NaN/,
    () => evaluate(qrels, runOf({ ...hit, score: Number.NaN })),
  ],
  [/topic 1 of the run must be an array/, () => evaluate(runOf(hit), qrels)],
  [/topic id in the qrels must be a string, not 1/, () => evaluate(new Map([[1, qrels.get('1')]]), runOf(hit))],
  [/must be a number from/, () => evaluate(new Map([['1', new Map([['d1', '1']])]]), runOf(hit))],
  [/a system must be \{ name, run \}/, () => compare(qrels, [runOf(hit)])],
  [/must be fitted/, () => transform([{ retrieve: 'BM25(b=[0,1])' }], topics, { index })],
  [/needs an index/, () => transform([{ retrieve: 'BM25' }], topics)],
  [/what openIndex or createIndex gives/, () => transform([{ retrieve: 'BM25' }], topics, { index: index.folder })],
  [/makes its own ranking/, () => transform([{ retrieve: 'BM25' }], topics, { index, run: runOf(hit) })],
  [/list of stages/, () => library.fit({ retrieve: 'BM25' }, topics, qrels, { index })],
  [/only 1 topic is judged/, () => crossValidate([{ retrieve: 'BM25' }], topics, qrels, { index })],
])('rejects with an InputError: %s', async (message, misuse) => {
  const error = await misuse().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

it('refuses a closed index, which may be closed twice', async () => {
  const closed = await openIndex(index.folder);
  closed.close();
  closed.close();
  await expect(closed.search('otter')).rejects.toThrow(/has been closed/);
  expect(await index.search('otter')).toHaveLength(1);
});

it('writes no file for a run that could not be read back', async () => {
  const file = scratch.fresh('run');
  await expect(writeRun(file, runOf(hit, { docno: 'd 2', score: 0 }))).rejects.toThrow(/without spaces/);
  await expect(writeRun(file, runOf())).rejects.toThrow(/no hits/);
  expect(existsSync(file)).toBe(false);
});

it("passes on an iterable's own error, and keeps the old index", async () => {
  function* failing() {
    yield otter;
    throw new RangeError('the source failed');
  }
  await expect(createIndex(index.folder, failing(), { force: true })).rejects.toThrow(RangeError);
  const again = await openIndex(index.folder);
  expect(again.statistics.documents).toBe(2);
  again.close();
});

it('hands warnings to the callback and to the result', async () => {
  const heard = [];
  const run = await index.search([...topics, { id: '2', text: 'weasel' }], { warn: (each) => heard.push(each) });
  expect(run.get('2')).toEqual([]);
  expect(heard).toContain('1 topic matched no document: 2.');
  expect(run.warnings).toEqual(heard);
});

it('goes on searching the state that it opened, once the index is replaced', async () => {
  const old = await create([otter]);
  const fresh = await createIndex(old.folder, [{ docno: 'new', text: 'otter' }], { force: true });
  const runs = await Promise.all([old, fresh].map((each) => each.search(topics)));
  expect(runs.map((run) => run.get('1')[0].docno)).toEqual(['d1', 'new']);
  for (const each of [old, fresh]) each.close();
});

it.runIf(existsSync('/proc/self/fd'))('holds no file of an index that is closed', async () => {
  const own = await create([otter, { docno: 'd2', text: 'otter stoat' }], { positions: true, storeText: true });
  await own.search(topics, { expand: 'Bo1' });
  await own.search('otter', { expand: 'Bo1' });
  await transform([{ retrieve: 'BM25' }, { expand: 'KL' }, { features: 'SDM' }], topics, { index: own });
  own.texts(['d1']);
  const held = () =>
    readdirSync('/proc/self/fd')
      .map((name) => `/proc/self/fd/${name}`)
      .filter((link) => existsSync(link) && readlinkSync(link).startsWith(own.folder));
  expect(held()).not.toEqual([]);
  own.close();
  expect(held().map((link) => readlinkSync(link))).toEqual([]);
});
