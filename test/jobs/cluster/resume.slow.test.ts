import { existsSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openClusterRunner } from '../../../src/jobs/cluster/runner.ts';
import { TaskKeys } from '../../../src/jobs/store/task-keys.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { listener, probeWorker } from '../contract.ts';
import { probe } from '../probe.ts';
import { plainEngine } from './plain-engine.ts';

const scratch = scratchFolder();

test('an unfinished command is resumed, except where a file or a result has changed', async () => {
  const settings = { jobs: 1, clusterDir: scratch.fresh(), worker: probeWorker() };
  const files = ['a', 'b', 'c'].map((name) => scratch.write(name, name));
  const inputs = files.map((read) => ({ read }));
  async function command(finishes) {
    const [heard, outputs] = [listener(), []];
    const runner = openClusterRunner(plainEngine(), settings, heard);
    for await (const output of runner.map({ ...probe, pure: true }, { label: '', inputs, seconds: 0 })) {
      if (outputs.push(output) === inputs.length && !finishes) break;
    }
    await runner.close();
    return { outputs, warnings: heard.warnings };
  }
  const first = await command(false);
  const { atime, mtime } = statSync(files[1]);
  writeFileSync(files[1], 'B');
  utimesSync(files[1], atime, mtime);
  const kept = join(settings.clusterDir, readdirSync(settings.clusterDir)[0], 'kept');
  writeFileSync(join(kept, readdirSync(kept).sort()[2]), 'damaged');

  const second = await command(true);
  expect(second.outputs.map(({ text }) => text)).toEqual(['a', 'B', 'c']);
  expect(second.outputs.map(({ pid }, i) => pid === first.outputs[i].pid)).toEqual([true, false, false]);
  expect(second.warnings).toEqual(['resumed an earlier command, which had finished 1 task.']);
  expect([readdirSync(settings.clusterDir).length, existsSync(kept)]).toEqual([1, true]);
});

test('inputs that differ in any way have different keys', () => {
  const keys = new TaskKeys(scratch.path('own'));
  const scalars = [0, -0, '0', 0n, null, undefined, Number.NaN, Infinity, 'a'];
  const nested = [[], {}, ['a', 1], { a: 1 }, [['a'], 1], new Map([['a', 1]]), new Set(['a', 1])];
  const inputs = [...scalars, ...nested, Uint8Array.of(1), Int8Array.of(1), Uint8Array.of(2)];
  expect(new Set(inputs.map((input) => keys.examine('kind', input).key)).size).toBe(inputs.length);
});

test("a command's own temporary files count by their content", () => {
  const keyOf = (folder, text) =>
    new TaskKeys(scratch.path(folder)).examine('kind', [scratch.write(`${folder}/rows`, text)]).key;
  expect(keyOf('one', 'same')).toBe(keyOf('two', 'same'));
  expect(keyOf('one', 'same')).not.toBe(keyOf('one', 'else'));
});
