import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openRunner } from '../../src/jobs/executors.ts';
import { isSamePath } from '../../src/storage/file-system.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const [documents, topics, qrels] = ['documents.trec', 'topics.trec', 'qrels'].map((name) =>
  resolve('share/sample', name),
);
const NODE_OPTIONS = `--require "${resolve('test/project/windows.fixture.cjs')}"`;
const onWindows = (env = {}) => ({
  cwd: scratch.root,
  env: { ...process.env, NODE_OPTIONS, SCANNED: '.', ...env },
});
const read = (name) => readFileSync(scratch.path(name), 'utf8');

function pretendPlatform(value) {
  const real = process.platform;
  Object.defineProperty(process, 'platform', { value });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: real }));
}

test("under Windows' rules for files, an index is written, replaced and searched", () => {
  succeed(['index', documents, '-i', 'index'], onWindows());
  succeed(['index', documents, '-i', 'index', '--force', '--jobs', '2'], onWindows());
  const search = ['retrieve', '-i', 'index', '-t', topics, '-k', '10', '--expand', 'Bo1'];
  succeed([...search, '-o', 'run'], onWindows());
  expect(read('run')).toBe(succeed(search, { cwd: scratch.root }));
});

test('results that another program holds open are kept, and the message says what to do', () => {
  const config = { corpus: documents, topics, qrels, systems: { bm25: [{ retrieve: 'BM25' }] } };
  const run = ['run', scratch.write('whippet.json', JSON.stringify(config)), '-o', 'results'];
  succeed(run, onWindows());
  const before = read('results/runs/bm25.run');
  const { status, stderr } = whippet(run, onWindows({ HELD: '/new$' }));
  expect(stderr).toContain('Close any program that has a file open in it.');
  expect(status).toBe(2);
  expect(read('results/runs/bm25.run')).toBe(before);
});

test.each([
  ['linux', false],
  ['darwin', true],
  ['win32', true],
])('whether names that differ in case are one file on %s', (platform, same) => {
  pretendPlatform(platform);
  expect(isSamePath('BM25.run', './bm25.run')).toBe(same);
});

test('clusters are refused on Windows', async () => {
  pretendPlatform('win32');
  await expect(openRunner({ executor: 'spark' }, {})).rejects.toThrow('Run whippet under WSL.');
});
