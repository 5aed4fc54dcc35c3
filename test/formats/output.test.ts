import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { checkOutput, writeOutput } from '../../src/storage/output.ts';
import { bundle } from '../support/bundle.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const writer = bundle(new URL('output.fixture.ts', import.meta.url));
const emptyFolder = () => fs.mkdtempSync(scratch.path('out'));
const shell = (line, ...words) =>
  spawnSync('bash', ['--norc', '-c', line, process.execPath, writer, ...words], { encoding: 'utf8' });

test('any mix of text and bytes arrives in order, plain or compressed, though its memory is reused', async () => {
  const piece = fc.tuple(fc.string({ unit: 'binary', maxLength: 4 }), fc.constantFrom(1, 9000, 70_000), fc.boolean());
  const property = fc.asyncProperty(fc.array(piece), fc.boolean(), async (pieces, compressed) => {
    function* chunks() {
      for (const [text, times, asText] of pieces) {
        const bytes = Buffer.from(text.repeat(times));
        yield asText ? text.repeat(times) : bytes;
        bytes.fill(0);
      }
    }
    const path = scratch.path(compressed ? 'mixed.gz' : 'mixed');
    await writeOutput(path, chunks());
    const written = compressed ? gunzipSync(fs.readFileSync(path)) : fs.readFileSync(path);
    return written.equals(Buffer.from(pieces.map(([text, times]) => text.repeat(times)).join('')));
  });
  await fc.assert(property, { numRuns: 25 });
});

test.each(['run', 'run.gz'])('an error leaves the old %s and nothing else', async (name) => {
  const folder = emptyFolder();
  fs.writeFileSync(`${folder}/${name}`, 'old');
  function* chunks() {
    yield new Uint8Array(1 << 20);
    throw new InputError('bad topic');
  }
  await expect(writeOutput(`${folder}/${name}`, chunks())).rejects.toThrow('bad topic');
  expect(fs.readdirSync(folder)).toEqual([name]);
  expect(fs.readFileSync(`${folder}/${name}`, 'utf8')).toBe('old');
});

test('missing folders are made', async () => {
  await writeOutput(scratch.path('made/here/run'), ['a']);
  expect(fs.readFileSync(scratch.path('made/here/run'), 'utf8')).toBe('a');
});

test.each([
  [scratch.root, 'names a folder'],
  [scratch.path('new/'), 'names a folder'],
  [`${scratch.write('plain', '')}/run`, 'folder'],
  [scratch.path('x'.repeat(300)), 'too long'],
])('a bad path is refused before a chunk is drawn (%#)', async (path, cause) => {
  const chunks = { [Symbol.iterator]: () => expect.unreachable() };
  await expect(writeOutput(path, chunks)).rejects.toThrow(cause);
  expect(() => checkOutput(path)).toThrow(InputError);
});

test('a link stays a link, even a dangling one, and a replaced file keeps its permissions', async () => {
  const folder = emptyFolder();
  fs.symlinkSync('target', `${folder}/link`);
  await writeOutput(`${folder}/link`, ['one']);
  fs.chmodSync(`${folder}/target`, 0o660);
  await writeOutput(`${folder}/link`, ['two']);
  expect(fs.readlinkSync(`${folder}/link`)).toBe('target');
  expect(fs.readFileSync(`${folder}/target`, 'utf8')).toBe('two');
  expect(fs.statSync(`${folder}/target`).mode & 0o777).toBe(0o660);
});

test('a FIFO is written to, not replaced', async () => {
  const path = scratch.fresh('fifo');
  execFileSync('mkfifo', [path]);
  const [text] = await Promise.all([fs.promises.readFile(path, 'utf8'), writeOutput(path, ['a', 'b'])]);
  expect(text).toBe('ab');
  expect(fs.statSync(path).isFIFO()).toBe(true);
});

test('an open descriptor is appended to', () => {
  const path = scratch.write('log', 'before\n');
  shell('"$0" "$1" /dev/fd/3 short 3>>"$2"', path);
  expect(fs.readFileSync(path, 'utf8')).toBe('before\n0\n1\n2\n');
});

test('a closed pipe ends the writer quietly', () => {
  expect(shell('set -o pipefail; "$0" "$1" - | head -n 1')).toMatchObject({ status: 0, stdout: 'line\n', stderr: '' });
});

test('a write that the system refuses is named plainly and leaves nothing', () => {
  const folder = emptyFolder();
  const { status, stderr } = shell('ulimit -f 100; "$0" "$1" "$2"', `${folder}/run`);
  expect([status, fs.readdirSync(folder)]).toEqual([3, []]);
  expect(stderr).toContain(`${folder}/run: the file is larger`);
});

test.each(['SIGINT', 'SIGTERM'])('%s leaves no file', async (signal) => {
  const folder = emptyFolder();
  const child = spawn(process.execPath, [writer, `${folder}/run`, 'stall']);
  await once(child.stderr, 'data');
  expect(fs.readdirSync(folder)).toHaveLength(1);
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect(fs.readdirSync(folder)).toEqual([]);
});
