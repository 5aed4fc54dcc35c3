// A damaged or shared cache costs time, and never a result.
import { execFile } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { whileLocked } from '../../src/index/write/lock.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, WHIPPET, whippet } from '../support/whippet.ts';
import { FILES } from './edits.ts';

const scratch = scratchFolder();

function experiment(name) {
  const stages = [{ retrieve: 'BM25' }, { expand: 'Bo1' }];
  const config = { corpus: 'docs.trec', topics: 'topics', qrels: 'qrels', jobs: 1, systems: { s: stages } };
  for (const [file, text] of Object.entries({ ...FILES, 'whippet.json': JSON.stringify(config) }))
    scratch.write(`${name}/${file}`, text);
  return scratch.path(name);
}

const fileIn = (folder, pattern) =>
  join(
    folder,
    readdirSync(folder).find((name) => pattern.test(name)),
  );
const ranking = (cwd, results = 'results') => readFileSync(join(cwd, results, 'runs/s.run'), 'utf8');

function flipBit(path) {
  const bytes = readFileSync(path);
  bytes[40] ^= 1;
  writeFileSync(path, bytes);
}

test('a damaged index is built again, with a warning', () => {
  const cwd = experiment('damaged');
  succeed(['run'], { cwd });
  const right = ranking(cwd);
  const index = fileIn(join(cwd, '.whippet/indexes'), /\.index$/);
  for (const damage of [
    () => truncateSync(fileIn(index, /\.documents$/), 100),
    () => flipBit(fileIn(index, /\.vectors$/)),
    () => rmSync(fileIn(index, /\.documents$/)),
    () => flipBit(fileIn(index, /\.json$/)),
  ]) {
    damage();
    rmSync(join(cwd, '.whippet/rows'), { recursive: true });
    expect(whippet(['run'], { cwd })).toMatchObject({ status: 0, stderr: expect.stringContaining('a damaged index') });
    expect(ranking(cwd)).toBe(right);
  }
  expect(whippet(['run'], { cwd }).stderr).not.toMatch(/damaged|built/);
});

test("a read-only index's damaged vectors are built again, with a warning", () => {
  const cwd = experiment('vectors');
  succeed(['index', 'docs.trec', '-i', 'idx', '--no-config'], { cwd });
  chmodSync(join(cwd, 'idx'), 0o555);
  const search = () => whippet(['retrieve', '-i', 'idx', '-t', 'topics', '--expand', 'Bo1', '--no-config'], { cwd });
  const { stdout } = search();
  flipBit(fileIn(join(cwd, '.whippet/vectors'), /\.vectors$/));
  const again = search();
  chmodSync(join(cwd, 'idx'), 0o755);
  expect(again).toEqual({ status: 0, stdout, stderr: expect.stringContaining('damaged document vectors') });
});

test('two runs on one corpus and cache wait their turn, and the index is built once', async () => {
  const cwd = experiment('shared');
  succeed(['run'], { cwd });
  const lock = fileIn(join(cwd, '.whippet/indexes'), /\.index$/).replace(/index$/, 'lock');
  rmSync(join(cwd, '.whippet'), { recursive: true });
  // This process holds the lock until both are waiting, so that they are sure to meet.
  const runs = [];
  const waits = (results) =>
    new Promise((resolve, reject) => {
      const run = promisify(execFile)(WHIPPET, ['run', '-o', results], { cwd });
      runs.push(run);
      run.child.stderr.on('data', (text) => text.includes('waiting for another process') && resolve(results));
      run.then(() => reject(new Error('it did not wait')), reject);
    });
  await whileLocked(
    lock,
    () => {},
    () => Promise.all(['a', 'b'].map(waits)),
  );
  const said = (await Promise.all(runs)).map(({ stderr }) => stderr);
  expect(said.filter((text) => text.includes('built the index'))).toHaveLength(1);
  expect([ranking(cwd, 'a'), ranking(cwd, 'b')]).toEqual([ranking(cwd), ranking(cwd)]);
});

test("a command that names the experiment's own folder is still cached", () => {
  const cwd = experiment('own');
  const script = `const topics = require('node:fs').readFileSync(0, 'utf8').trim().split('\\n').map((line) => JSON.parse(line));
    for (const { topic, documents } of topics) console.log(JSON.stringify({ topic, scores: documents.map(Math.random) }));`;
  scratch.write('own/rank.cjs', script);
  const stages = [{ retrieve: 'BM25' }, { command: 'node rank.cjs --root=.', text: false }];
  scratch.write(
    'own/whippet.json',
    JSON.stringify({ corpus: 'docs.trec', topics: 'topics', qrels: 'qrels', systems: { s: stages } }),
  );
  succeed(['run'], { cwd });
  const first = ranking(cwd);
  succeed(['run'], { cwd });
  expect(ranking(cwd)).toBe(first);
});
