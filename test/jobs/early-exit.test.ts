import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';

test('a signal is not lost in a program whose own child process execa cleans up', () => {
  const { signal, stdout } = spawnSync(process.execPath, [bundle(new URL('signalled.ts', import.meta.url))]);
  expect([signal, String(stdout)]).toEqual(['SIGTERM', 'undone']);
});
