import { execFile, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { HANG_MS } from '../../support/waiting.ts';
import { succeed, WHIPPET } from '../../support/whippet.ts';

const scratch = scratchFolder();
const sample = (name) => fileURLToPath(new URL(`../../../share/sample/${name}`, import.meta.url));

// A model that notes each use in the file LOG. It kills its process once the folder DIE_AFTER has a saved part, and
// starts only when two processes have come to the folder MEET_AT.
const PLUGIN = `
import { appendFileSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
const { LOG, DIE_AFTER, MEET_AT } = process.env;
const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
let started = false;
function start() {
  started = true;
  // A sweep saves at most twice a second.
  if (DIE_AFTER) sleep(600);
  if (!MEET_AT) return;
  writeFileSync(MEET_AT + '/' + process.pid, '');
  for (let tries = 0; readdirSync(MEET_AT).length < 2; tries++) {
    if (tries * 20 > ${HANG_MS}) throw new Error('the other process never came');
    sleep(20);
  }
}
export const models = [{ name: 'Noted', parameters: { s: { default: 0 } }, weigh({ s }, term) {
  if (!started) start();
  if (DIE_AFTER && existsSync(DIE_AFTER)) process.kill(process.pid, 'SIGKILL');
  appendFileSync(LOG, '.');
  return (tf, length) => tf / length ** s / term.documents;
} }];`;

beforeAll(() => {
  succeed(['index', sample('documents.trec'), '-i', scratch.path('idx')]);
  scratch.write('noted.js', PLUGIN);
});

function tune(values, cache, env = {}) {
  const log = scratch.fresh('log');
  writeFileSync(log, '');
  const inputs = ['-i', 'idx', '-t', sample('topics.trec'), '--qrels', sample('qrels'), '--plugin', 'noted.js'];
  const search = ['-m', `Noted(s=[${values}])`, '--jobs', '1', '--matrix', '-'];
  return {
    words: ['tune', ...inputs, ...search, ...(cache ? ['--cache', cache] : ['--no-cache'])],
    options: { cwd: scratch.root, env: { ...process.env, ...env, LOG: log } },
    uses: () => readFileSync(log).length,
  };
}

function finish({ words, options, uses }) {
  return { matrix: succeed(words, options), uses: uses() };
}

test('after a kill, tune does only the work that was not saved, and gives the same matrix', () => {
  const whole = finish(tune([0, 1, 2]));
  const killed = tune([0, 1, 2], 'killed', { DIE_AFTER: scratch.path('killed/sweeps') });
  expect(spawnSync(WHIPPET, killed.words, killed.options).signal).toBe('SIGKILL');
  expect(killed.uses()).toBeGreaterThan(0);
  expect(finish(tune([0, 1, 2], 'killed'))).toEqual({ matrix: whole.matrix, uses: whole.uses - killed.uses() });
});

test('two processes fill one cache at once, and a third finds the work of both', async () => {
  const MEET_AT = scratch.path('meeting');
  mkdirSync(MEET_AT);
  const both = [1, 2].map((s) => tune([0, s], 'shared', { MEET_AT }));
  const [one, two] = await Promise.all(both.map(({ words, options }) => promisify(execFile)(WHIPPET, words, options)));
  const { matrix } = finish(tune([0, 1, 2]));
  const lines = matrix.split('\n');
  expect(new Set(lines.slice(1, 4).map((line) => line.slice(line.indexOf(',')))).size).toBe(3);
  expect([one.stdout, two.stdout]).toEqual([3, 2].map((other) => lines.toSpliced(other, 1).join('\n')));
  expect(finish(tune([0, 1, 2], 'shared'))).toEqual({ matrix, uses: 0 });
});
