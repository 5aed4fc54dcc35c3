import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { step } from '../../scripts/build-step.mjs';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

test('a build step runs again only when its key, an input or an output has changed', async () => {
  const runs = async (key) => {
    let ran = false;
    await step([scratch.path('out')], key, () => {
      ran = true;
      scratch.write('out/a.js', 'built');
      return [scratch.path('in.ts')];
    });
    return ran;
  };
  const changes = [
    () => scratch.write('in.ts', 'first'),
    () => scratch.write('in.ts', 'second'),
    () => scratch.write('out/a.js', 'damaged'),
    () => scratch.write('out/stray.js', ''),
    () => rmSync(scratch.path('out'), { recursive: true }),
  ];
  for (const change of changes) {
    change();
    expect([await runs('key'), await runs('key')]).toEqual([true, false]);
  }
  expect(await runs('another key')).toBe(true);
  await expect(step([scratch.path('out')], 'key', () => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  expect(await runs('another key')).toBe(true);
});
