// Small files are read in groups. The oracle is the same files in corpora too short to be grouped.
import { appendFileSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { locateDocument, readPiece } from '../../../src/formats/corpus/read.ts';
import { describeIndex, verifyIndex } from '../../../src/index/inspection.ts';
import { Index } from '../../../src/index/read/reader.ts';
import { buildIndex } from '../../../src/index/write/build.ts';
import { pieceVersion } from '../../../src/index/write/piece-version.ts';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { IdentityBuilder, isSameCorpus } from '../../../src/search/scan/identity.ts';
import { readCorpus, recordingSink } from '../../support/corpus.ts';
import { describePacked, pack } from '../../support/packing.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const spool = scratch.path('spool');
const trec = (i) => `<DOC>\n<DOCNO>d${i}</DOCNO><TITLE>café &amp; ${i}</TITLE>otter</DOC>\n`;
const KINDS = [
  trec,
  (i) => `\ufeff${trec(i)}${trec(`${i}b`)}`,
  (i) => Buffer.from(trec(i), 'latin1'),
  (i) => Buffer.from(`\ufeff${trec(i)}`, 'utf16le'),
  (i) => gzipSync(trec(i)),
  (i) => gzipSync(gzipSync(trec(i))),
  (i) => Buffer.concat([gzipSync(trec(i)), gzipSync(trec(`${i}b`)), Buffer.alloc(9)]),
  (i) => `{"id": "d${i}", "title": "holt", "text": "weir ${i}", "key${i % 3}": "x"}`,
  (i) => `[{"id": "d${i}"}]`,
  (i) => (i % 2 ? `id\ttitle\nd${i}\theron\n` : `title\tid\rheron\td${i}\r`),
  () => '',
  () => 'A note.',
];
const nameOf = (i) => `${String(i).padStart(4, '0')}é`;

function writeFolder(name, count, contentOf) {
  const files = Array.from({ length: count }, (_, i) => scratch.write(`${name}/${nameOf(i)}`, contentOf(i)));
  return { folder: scratch.path(name), files };
}

async function readUngrouped(files, options) {
  const results = [];
  for (let i = 0; i < files.length; i += 60) results.push(await readCorpus(files.slice(i, i + 60), spool, options));
  return { documents: results.flatMap((each) => each.documents), sources: results.flatMap((each) => each.sources) };
}

const mixed = writeFolder('mixed', 420, (i) => KINDS[i % KINDS.length](i));
const options = { fields: ['title'] };

test('a folder and a long list of files give what each file gives alone', async () => {
  const expected = await readUngrouped(mixed.files, options);
  for (const paths of [[mixed.folder], mixed.files]) {
    const found = await readCorpus(paths, spool, { ...options, pieceBytes: 9000 });
    expect(found).toMatchObject(expected);
    expect(found.pieces.flatMap(({ parts }) => parts).length).toBe(66);
    const place = await locateDocument(found.pieces.at(-1), found.options, found.reports.at(-1).documents - 1);
    expect(place).toEqual({ file: mixed.files[417], line: 2 });
  }
});

test('warnings count the files that the report does not list', async () => {
  const { warnings, reports } = await readCorpus([mixed.folder], spool, options);
  expect(reports[0].parts.length).toBeLessThan(150);
  expect(warnings).toEqual([
    expect.stringContaining('Did not index the text under "key1"'),
    expect.stringMatching(/0056é and 30 more: kept 35 documents with no text key/),
    expect.stringMatching(/^70 files gave no document: .*0034é and 65 more/),
    expect.stringMatching(/mixes formats: trec \(.*0001é and 243 more\)/),
    expect.stringMatching(/0050é and 30 more: not valid UTF-8, so read 35 bytes/),
  ]);
});

test('texts and pages are named by their paths, and an open tag does not reach the next page', async () => {
  const { folder } = writeFolder('pages', 100, (i) => (i % 2 ? `otter ${i}` : `<html><title>t</title>${i}<nav>menu`));
  const { documents } = await readCorpus([folder], spool, { ...options, skipTags: ['nav'] });
  expect(documents).toEqual(Array.from({ length: 100 }, (_, i) => `${nameOf(i)}: ${i % 2 ? 'otter ' : 't@1|'}${i}`));
});

test('a fault in a small file has its line, and does not spoil the next file', async () => {
  const faulty = { 80: `${trec(80)}<DOC><TITLE>open`, 90: gzipSync(trec(90)).subarray(0, -3) };
  const { folder, files } = writeFolder('faulty', 120, (i) => faulty[i] ?? trec(i));
  await expect(readCorpus([folder], spool)).rejects.toThrow('0080é:3: this <DOC> is not closed');
  const found = await readCorpus([folder], spool, { ...options, skipErrors: true });
  expect(found).toMatchObject(await readUngrouped(files, { ...options, skipErrors: true }));
  expect(found.warnings).toContain('--skip-errors left out 1 record and the rest of 1 file.');
});

test('a change to a small file is seen, between two jobs and within one', async () => {
  const { folder, files } = writeFolder('changing', 70, trec);
  async function planned() {
    await setTimeout(30);
    return readCorpus([folder], spool);
  }
  const [before, same] = [await planned(), await planned()];
  writeFileSync(files[69], trec(96));
  const { pieces, options } = await planned();
  expect(pieceVersion(same.pieces[0])).toEqual(pieceVersion(before.pieces[0]));
  expect(pieceVersion(pieces[0])).not.toEqual(pieceVersion(before.pieces[0]));
  appendFileSync(files[69], '\n');
  await expect(readPiece(pieces[0], options, recordingSink())).rejects.toThrow('0069é: the file changed');
});

describePacked('an archive of many members', () => {
  test.each(['tar -cf -', 'tar -V LABEL -czf -', 'zip -q -', 'zip -q out.zip'])('from %s', async (command) => {
    const names = [...readdirSync(mixed.folder).sort(), '.hidden'];
    const { folder } = writeFolder(`packed ${command}`, 420, (i) => readFileSync(mixed.files[i]));
    writeFileSync(join(folder, '.hidden'), trec('hidden'));
    const output = pack(`${command} ${names.join(' ')}`, '', folder);
    const archive = output.length > 0 ? scratch.write('archive', output) : join(folder, 'out.zip');
    const { documents } = await readUngrouped(mixed.files, options);
    for (const pieceBytes of [2000, 1 << 30]) {
      const found = await readCorpus([archive], spool, { ...options, pieceBytes });
      expect(found).toMatchObject({ documents, sources: [{ path: archive, documents: documents.length }] });
      expect(found.warnings).toContainEqual(expect.stringMatching(/^71 files gave no document/));
      const last = found.reports.findLastIndex((report) => report.documents > 0);
      const place = await locateDocument(found.pieces[last], found.options, found.reports[last].documents - 1);
      expect(place).toEqual({ file: `${archive}(0417é)`, line: 2 });
    }
  });
});

test('a long list of sources lies outside the manifest, and survives appending and merging', async () => {
  const { files } = writeFolder('listed', 1100, trec);
  const [index, merged] = [scratch.fresh('index'), scratch.fresh('index')];
  const build = (corpus, more) => buildIndex({ corpus, index, ...more }, inlineRunner, () => {});
  await build(files.slice(0, 1000));
  await build(files.slice(1000), { append: true });
  await build([index], { index: merged });
  const { sources } = await readCorpus(files, spool);
  for (const folder of [index, merged]) {
    expect(describeIndex(await Index.open(folder)).sources).toEqual(sources);
    expect(readFileSync(join(folder, 'whippet-index.json')).length).toBeLessThan(10_000);
  }
  expect(readdirSync(index).filter((name) => name.endsWith('.sources'))).toEqual(['2.sources']);
  await expect(build([scratch.path('listed')], { append: true })).rejects.toThrow(/0000é/);
  truncateSync(join(index, '2.sources'), 4096);
  const damaged = await Index.open(index);
  expect(() => verifyIndex(damaged)).toThrow('2.sources');

  // A scan shortens the list, and still knows the full list that an earlier release saved.
  const full = sources.map(({ sha256, format, documents }) => ({ sha256, format, documents }));
  const identity = new IdentityBuilder().add(sources.slice(0, 1050)).add(sources.slice(1050)).finish();
  expect([identity.length, isSameCorpus(full, identity), isSameCorpus(identity, identity)]).toEqual([1001, true, true]);
  expect(isSameCorpus(full.with(1099, full[0]), identity)).toBe(false);
});
