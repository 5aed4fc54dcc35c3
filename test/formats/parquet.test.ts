import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readQrels } from '../../src/formats/qrels/read.ts';
import { readRun } from '../../src/formats/runs/read.ts';
import { readTopics } from '../../src/formats/topics/read.ts';
import { contentReader, readCorpus } from '../support/corpus.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const read = contentReader(scratch);
const fixture = (name) => fileURLToPath(new URL(`../fixtures/parquet/${name}.parquet`, import.meta.url));
const bytesOf = (name) => readFileSync(fixture(name));
const DOCUMENTS = ['9007199254740993: Holts|otters "swim" here', '2: café weir', '3: heron'];
const silent = (message) => expect.fail(message);

test.each(['none', 'snappy', 'gzip', 'zstd', 'brotli'])('reads a corpus compressed with %s', async (codec) => {
  const stored = bytesOf(`corpus-${codec}`);
  expect(await read(stored)).toMatchObject({ documents: DOCUMENTS, warnings: [], sources: [{ bytes: stored.length }] });
});

test('a corpus is the same when it is split, or arrives as a stream', async () => {
  const stored = bytesOf('corpus-zstd');
  expect(await read(stored, { pieceBytes: 40 })).toMatchObject({ documents: DOCUMENTS, sources: [{ documents: 3 }] });
  expect((await read(gzipSync(stored), { format: 'parquet' })).documents).toEqual(DOCUMENTS);
});

test('a README beside Parquet files is not indexed', async () => {
  scratch.write('mixed/README.md', 'About this data set');
  scratch.write('mixed/part.parquet', bytesOf('corpus-snappy'));
  expect((await readCorpus([scratch.path('mixed')], scratch.path('spool'))).documents).toEqual(DOCUMENTS);
});

test('refuses a truncated file and an unknown codec, and leaves text that starts alike', async () => {
  await expect(read(bytesOf('corpus-snappy').subarray(0, 900))).rejects.toThrow(/Parquet data is truncated/);
  await expect(read(bytesOf('corpus-lz4'))).rejects.toThrow(/compressed with LZ4/);
  expect((await read('PAR1\totter\n')).documents).toEqual(['PAR1: otter']);
});

test("reads a run with PyTerrier's columns", async () => {
  const { docnos, scores } = (await readRun(fixture('run'), silent)).ranking('q1');
  expect([[...docnos], [...scores]]).toEqual([
    ['"a"', 'b'],
    [2.5, -1e-7],
  ]);
  await expect(readRun(fixture('queries'), silent)).rejects.toThrow(/this file has "_id" and "text"/);
});

test.each([
  ['mteb', 'corpus/test-00000-of-00001', 'queries/test-00000-of-00001', 'qrels/test-00000-of-00001'],
  ['default', 'corpus/corpus-00000-of-00001', 'queries/queries-00000-of-00001', 'data/test-00000-of-00001'],
  ['converted', 'corpus/corpus/0000', 'queries/queries/0000', 'default/test/0000'],
  ['apart', 'corpus/corpus-00000-of-00001', 'queries/queries-00000-of-00001', '../apart-qrels/test'],
])("reads Hugging Face's layout %s", async (name, ...paths) => {
  for (const [i, part] of ['corpus-snappy', 'queries', 'qrels'].entries())
    scratch.write(`${name}/${paths[i]}.parquet`, bytesOf(part));
  scratch.write(`${name}/README.md`, 'About this data set');
  const folder = scratch.path(name);
  expect(await readCorpus([folder], scratch.path('spool'))).toMatchObject({ documents: DOCUMENTS, warnings: [] });
  expect((await readTopics(folder, {}, silent)).map(({ id, text }) => `${id} ${text}`)).toEqual([
    'q1 otters',
    'q2 weir',
  ]);
  expect([...(await readQrels(folder, silent)).get('q1')]).toEqual([['9007199254740993', 2]]);
});
