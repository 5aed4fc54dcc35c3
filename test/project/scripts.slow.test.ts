import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const node = (words, options) => spawnSync(process.execPath, words, { encoding: 'utf8', ...options });

test('the install is skipped only while node_modules matches the lock file', () => {
  const packages = { '': {}, 'node_modules/a': { version: '2.0.0' }, 'node_modules/b': { optional: true } };
  scratch.write('clone/package-lock.json', JSON.stringify({ packages }));
  chmodSync(scratch.write('tools/npm', '#!/bin/sh\necho "npm $1"\nexit 7\n'), 0o755);
  const env = { PATH: scratch.path('tools') + delimiter + process.env.PATH };
  const install = () => node([resolve('scripts/install.mjs')], { cwd: scratch.path('clone'), env });

  expect(install()).toMatchObject({ status: 7, stderr: 'npm ci\n' });
  scratch.write('clone/node_modules/a/package.json', '{"version":"1.0.0"}');
  expect(install()).toMatchObject({ status: 7, stderr: 'npm ci\n' });
  scratch.write('clone/node_modules/a/package.json', '{"version":"2.0.0"}');
  expect(install()).toMatchObject({ status: 0, stderr: '' });
});

test('a skipped test fails a CI run', () => {
  const code = "test('runs', () => {}); test.skip('idle', () => {}); describe.skip('empty', () => {});";
  scratch.write('suite/a.test.js', code);
  const flags = ['--globals', '--root', scratch.path('suite'), '--reporter', resolve('scripts/refuse-skips.mjs')];
  const { status, stderr } = node(['node_modules/vitest/vitest.mjs', 'run', ...flags]);
  expect(stderr.match(/CI may not skip "\w+"/g)).toEqual(['CI may not skip "empty"', 'CI may not skip "idle"']);
  expect(status).toBe(1);
});

test('a suite that lacks its data counts as skipped, and fails in CI', () => {
  const code = `import { describeGiven } from ${JSON.stringify(resolve('test/support/shared.ts'))};
    describeGiven(false, 'some data', 'a suite', () => { throw new Error('the data is missing'); });`;
  scratch.write('lacking/a.test.js', code);
  const words = ['node_modules/vitest/vitest.mjs', 'run', '--root', scratch.path('lacking')];
  const run = (CI) => node(words, { env: { ...process.env, CI, NO_COLOR: '1' } });
  expect(run('')).toMatchObject({ status: 0, stdout: expect.stringMatching(/Tests +1 skipped/) });
  expect(run('true')).toMatchObject({ status: 1, stderr: expect.stringContaining('CI may not skip it') });
});

test('the lock file names no registry, so it installs from any', () => {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  expect(Object.keys(packages).filter((folder) => packages[folder].resolved)).toEqual([]);
});
