import { closeSync, openSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readCorpus } from '../../support/corpus.ts';
import { describePacked, pack } from '../../support/packing.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeShared, shared } from '../../support/shared.ts';
import { succeed, whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
const read = (path, options) => readCorpus([path], scratch.path('spool'), options);
const trec = (id) => `<DOC><DOCNO>${id}</DOCNO><T>owl</T>weir</DOC>\n`;
function folder(files) {
  const name = String(readdirSync(scratch.root).length);
  for (const [path, content] of Object.entries(files)) scratch.write(`${name}/${path}`, content);
  return scratch.path(name);
}

test('each text or page of a folder is a document, named by its path', async () => {
  const { documents, warnings } = await read(
    folder({ 'a/old weir.txt': 'x <y> z', 'b.gz': gzipSync('<html>owl'), 'cafe\u0301': '', 'd.png': '\x89PNG\0' }),
  );
  expect(documents).toEqual(['a/old%20weir.txt: x <y> z', 'b.gz: owl', 'cafe\u0301: ']);
  expect(warnings).toEqual([
    expect.stringMatching(/gave no document: .*d.png/),
    expect.stringContaining('2 text files'),
  ]);
});

test.each([trec('a'), 'a\towl\n'])('texts beside %j are named as giving no document', async (records) => {
  const path = folder({ LICENSE: 'Free to use.', README: 'About this corpus.', 'a.html': '<html>x', z: records });
  const { documents, warnings } = await read(path);
  expect(documents).toEqual([expect.stringMatching(/^a: owl/)]);
  expect(warnings).toEqual([expect.stringMatching(/^3 files gave no document: .*README.*looks like html/)]);
  expect((await read(path, { format: 'text' })).documents).toHaveLength(4);
});

test('one text with tabs among many is a text', async () => {
  const texts = Object.fromEntries(Array.from({ length: 10 }, (_, i) => [i, 'Some prose.']));
  expect((await read(folder({ ...texts, list: 'eggs\t2\n' }))).documents.at(-1)).toBe('list: eggs 2');
});

test.each([
  [{ include: ['*.sgml'] }, 'ac'],
  [{ exclude: ['cr'] }, 'cd'],
  [{ include: ['cr/*', 'd'], exclude: ['a.*'] }, 'bd'],
])('%j chooses %s', async (options, ids) => {
  const path = folder({ 'cr/a.sgml': trec('a'), 'cr/b': trec('b'), 'fr/c.sgml': trec('c'), 'fr/d': trec('d') });
  expect((await read(path, options)).documents.map((document) => document[0]).join('')).toBe(ids);
  await expect(read(path, { include: ['none'] })).rejects.toThrow('leave no file to read');
});

describePacked('archives', () => {
  const rows = Array.from({ length: 300 }, (_, i) => `r${i}\towl\n`).join('');
  const members = { README: 'About.', 'a.z': gzipSync(trec('a')), 'b/rows': rows, '._a': 'x\ty' };

  test.each([
    ['tar cz', 200],
    ['tar c', 1 << 20],
    ['zip -', 200],
    ['zip -', 1 << 20],
  ])('%s of mixed members, in pieces of %i', async (command, pieceBytes) => {
    const packed = (files) =>
      scratch.write('packed', pack(`${command} ${Object.keys(files).join(' ')}`, '', folder(files)));
    const path = packed(members);
    const { documents, sources, warnings } = await read(path, { pieceBytes });
    expect([documents.length, documents[0], documents[300]]).toEqual([301, 'a: owl|weir', 'r299: owl']);
    expect(sources).toMatchObject([{ path, format: 'trec+tsv', documents: 301 }]);
    expect(warnings[0]).toBe(`2 files gave no document: ${path}(README) and ${path}(._a).`);
    expect((await read(path, { pieceBytes, include: ['*.z'] })).documents).toEqual(['a: owl|weir']);

    packed({ cut: gzipSync(trec('x')).subarray(0, 20), ...members, 'b/rows': `${rows}broken\n` });
    await expect(read(path, { pieceBytes })).rejects.toThrow('packed(cut): the gzip data is truncated');
    await expect(read(path, { pieceBytes, exclude: ['cut'] })).rejects.toThrow('packed(b/rows):301: expected a docno');
    expect((await read(path, { pieceBytes, skipErrors: true })).documents).toEqual(documents);
  });

  test("a member's name is only a docno", async () => {
    const bytes = pack('tar cP --transform s,^,../../, a b', '', folder({ a: 'Otter.', b: 'Weir.' }));
    expect((await read(scratch.write('up', bytes), { pieceBytes: 1 })).documents).toEqual([
      '../../a: Otter.',
      '../../b: Weir.',
    ]);
    expect(readdirSync(scratch.path('spool')).every((name) => name.endsWith('.spool'))).toBe(true);
  });
});

test('--dry-run lists files and the first document, and needs no index', () => {
  const cwd = folder({ README: 'About.', 'a.gz': gzipSync(trec('a') + trec('b')) });
  expect(succeed(['index', '.', '--dry-run', '--fields', 't'], { cwd })).toBe(
    'none   ./README\ntrec   ./a.gz\n\nThe first document, from ./a.gz:\ndocno: a\nfield t: owl\ntext: owl weir\n',
  );
  expect(readdirSync(cwd)).toEqual(['README', 'a.gz']);
  expect(whippet(['index', '.'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('missing --index'),
  });
});

test('a folder on stdin is called a folder', () => {
  const input = openSync(scratch.root, 'r');
  const result = whippet(['index', '-', '--dry-run'], { stdio: [input, 'pipe', 'pipe'] });
  closeSync(input);
  expect(result).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('stdin: expected a file, found a folder'),
  });
});

describeShared('JSON exports', () => {
  test('every Anserini sample is read', async () => {
    const { sources } = await read(shared('data/docs/anserini-jsonl'));
    expect(sources.map((source) => source.documents)).toEqual([2, 2, 2, 2, 6, 4, 3]);
  });
});
