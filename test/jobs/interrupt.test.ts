// Ctrl-C stops a computation that never gives the event loop a turn, and temporary files are still removed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const fixture = bundle(new URL('interrupt.fixture.ts', import.meta.url));

test.skipIf(process.platform === 'win32').each([
  ['at once', [null, 'SIGINT']],
  ['after an await', [null, 'SIGINT']],
  ['handled', [7, null]],
])('Ctrl-C during a computation: %s', async (mode, ending) => {
  const file = scratch.fresh();
  const child = spawn(process.execPath, [fixture, file, mode], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual(ending);
  expect(existsSync(file)).toBe(false);
});
