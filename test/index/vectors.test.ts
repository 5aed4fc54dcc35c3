import { chmodSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import { verifyVectors } from '../../src/index/inspection.ts';
import { Index } from '../../src/index/read/reader.ts';
import { prepareVectors, writePart } from '../../src/index/vectors/build.ts';
import { PartFile } from '../../src/index/vectors/part-file.ts';
import { partsOf } from '../../src/index/vectors/parts.ts';
import { DocumentVectors } from '../../src/index/vectors/reader.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { indexDocuments, randomDocuments } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';
import { whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const cache = scratch.path('cache');
const vectorFiles = (folder) => readdirSync(folder).filter((name) => name.endsWith('.vectors'));
const prepare = (index, warn = () => {}) => prepareVectors(index, cache, inlineRunner, warn);

function expectVectors(index, documents) {
  const vectors = DocumentVectors.of(index, cache);
  const found = documents.map((_, i) => {
    const { terms, frequencies } = vectors.read(i);
    return terms.flatMap(({ text }, at) => Array(frequencies[at]).fill(text)).join();
  });
  expect(found).toEqual(documents.map(({ title, text }) => [...title, ...text].sort().join()));
}

test('vectors hold the words of each document, with fields and empty documents', async () => {
  const long = { docno: 'long', title: [], text: Array(70_000).fill('w1') };
  const documents = [...randomDocuments(1, 1500, { vocabulary: 3000 }), long];
  expectVectors(await indexDocuments(scratch, documents, { fields: ['title', 'text'] }), documents);
});

test('a segment gives the same vectors in many parts as in one', async () => {
  const [segment] = (await indexDocuments(scratch, randomDocuments(2, 1500))).segments;
  const read = (parts) =>
    parts.flatMap((part) => {
      writePart(segment, part, scratch.root);
      const file = new PartFile(scratch.root, part);
      return Array.from({ length: part.documents }, (_, i) => JSON.stringify(file.read(part.first + i)));
    });
  expect(partsOf(segment, 100).length).toBe(16);
  expect(read(partsOf(segment, 100))).toEqual(read(partsOf(segment)));
});

test("an append builds only the new segment's, and replacing the index removes them", async () => {
  const [first, second] = [randomDocuments(3, 300), randomDocuments(4, 20, { prefix: 'e' })];
  const folder = scratch.fresh('index');
  await prepare(await indexDocuments(scratch, first, { index: folder }));
  const [name] = vectorFiles(folder);
  const { ino } = statSync(join(folder, name));
  const appended = await indexDocuments(scratch, second, { index: folder, append: true });
  await prepare(appended);
  expect(vectorFiles(folder).length).toBe(2);
  expect(statSync(join(folder, name)).ino).toBe(ino);
  expectVectors(appended, [...first, ...second]);
  const { terms } = DocumentVectors.of(appended, cache).read(305);
  expect(terms.map(({ text }) => appended.term(text))).toMatchObject(terms);
  await indexDocuments(scratch, second, { index: folder, force: true });
  expect(vectorFiles(folder)).toEqual([]);
});

test('read-only indexes share a cache without mixing their vectors', async () => {
  for (const seed of [5, 6]) {
    const documents = randomDocuments(seed, 50);
    const index = await indexDocuments(scratch, documents);
    chmodSync(index.view.folder, 0o555);
    const warn = vi.fn();
    await expect(prepareVectors(index, scratch.write('plain-file', ''), inlineRunner, warn)).rejects.toThrow(
      '--cache DIR',
    );
    await prepare(index, warn);
    await prepare(index, warn);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('read-only')]]);
    expectVectors(index, documents);
    expect(vectorFiles(index.view.folder)).toEqual([]);
    chmodSync(index.view.folder, 0o755);
  }
  expect(vectorFiles(join(cache, 'vectors')).length).toBe(2);
});

test.each([
  ['a changed byte', (bytes) => bytes.fill(bytes[40] ^ 1, 40, 41)],
  ['a lost page', (bytes) => bytes.subarray(0, -4096)],
  ['a lost byte', (bytes) => bytes.subarray(0, -1)],
  ['no bytes', () => ''],
  ["another segment's bytes", () => readFileSync(join(FIXTURE, vectorFiles(FIXTURE)[0]))],
])('%s is reported with its remedy', async (_, damage) => {
  const index = await indexDocuments(scratch, randomDocuments(7, 500));
  await prepare(index);
  const path = join(index.view.folder, vectorFiles(index.view.folder)[0]);
  writeFileSync(path, damage(readFileSync(path)));
  expect(() => DocumentVectors.of(index).read(0)).toThrow(`${path}: these document vectors are damaged. Delete`);
  expect(() => verifyVectors(index)).toThrow(`${path}: these document vectors are damaged`);
});

test('inspect --verify reads the vectors to their last page', async () => {
  const index = await indexDocuments(scratch, randomDocuments(7, 1500));
  await prepare(index);
  const verify = () => whippet(['inspect', '-i', index.view.folder, '--verify']);
  expect(verify().stdout).toContain('in 2 files and 1 file of document vectors.');
  const path = join(index.view.folder, vectorFiles(index.view.folder)[0]);
  const bytes = readFileSync(path);
  bytes[bytes.length - 4000] ^= 1;
  writeFileSync(path, bytes);
  expect(verify()).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(path) });
});

const FIXTURE = fileURLToPath(new URL('../fixtures/vectors-1', import.meta.url));

test('format version 1 keeps its names and bytes', async () => {
  const folder = scratch.fresh('index');
  cpSync(join(FIXTURE, '../index-1'), folder, { recursive: true });
  await prepare(await Index.open(folder));
  const contents = (where) => vectorFiles(where).map((name) => [name, readFileSync(join(where, name), 'hex')]);
  expect(contents(folder)).toEqual(contents(FIXTURE));
});
