import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { openRunner } from '../../src/jobs/executors.ts';
import { runAll } from '../../src/jobs/task.ts';
import { bundle } from '../support/bundle.ts';
import { eventually } from '../support/waiting.ts';
import { probe } from './probe.ts';

/** Tasks said to be this long all go to other processes, each in a batch of its own. */
export const LONG = 1000;
export const probeWorker = () => bundle(new URL('probe-worker.ts', import.meta.url));
export const numbered = (length, more = {}) => Array.from({ length }, (_, value) => ({ value, ...more }));
export const valuesOf = (outputs) => outputs.map(({ value }) => value);
export const logged = (log) =>
  existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean).map(Number) : [];
export const isRunning = (pid) =>
  /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)]).stdout.toString());
export { eventually };

/** An observer that remembers what it hears. */
export function listener() {
  const [warnings, updates, said] = [[], [], []];
  const begin = () => ({ update: (done, total) => updates.push([done, total]), end() {} });
  return { warnings, updates, said, begin, warn: (line) => warnings.push(line), say: (line) => said.push(line) };
}

/** What every executor promises. `more` adds tests that share the suite's one runner. */
export function contract(settings, scratch, more = () => {}) {
  describe(`the ${settings.executor} executor`, () => {
    const heard = listener();
    const suite = {
      heard,
      run: (inputs, seconds, job) =>
        runAll(suite.runner, probe, { label: 'probing', inputs, seconds, rounds: 1, ...job }),
    };
    const { run } = suite;
    beforeAll(async () => {
      const clusterDir = scratch.fresh(`it's "$(exit 9)" 100%j é`);
      suite.runner = await openRunner({ jobs: 2, clusterDir, worker: probeWorker(), ...settings }, heard);
    });
    afterAll(() => suite.runner.close());
    beforeEach(() => {
      heard.warnings.length = heard.updates.length = 0;
    });

    test('outputs keep the order of the inputs, with their types', async () => {
      const inputs = numbered(12, { bytes: 300_000 }).with(0, { value: 0, bytes: 1, sleep: 100 });
      const outputs = await run(inputs, 1);
      expect(valuesOf(outputs)).toEqual([...inputs.keys()]);
      expect(outputs.every(({ bytes, value }) => bytes instanceof Uint8Array && bytes.at(-1) === value)).toBe(true);
      expect([heard.updates.at(-1), heard.warnings]).toEqual([[12, 12], []]);
      expect(await run([], 1)).toEqual([]);
    });

    test('inputs may come slowly, or from another job', async () => {
      async function* slowly() {
        for (const value of ['$(x)', "a 'b'", '/']) yield setTimeout(20, { value });
      }
      const feeding = suite.runner.map(probe, { label: 'feeding', inputs: slowly(), seconds: 1 });
      expect(valuesOf(await run(feeding, 1))).toEqual(['$(x)', "a 'b'", '/']);
    });

    test('progress counts the share of a task that is still running', async () => {
      const until = scratch.fresh();
      const outputs = run([{ sleep: 120, share: 0.25, until }, {}], LONG);
      await eventually(() => expect(heard.updates.some(([done]) => done % 1 === 0.25)).toBe(true));
      scratch.write(until.slice(scratch.root.length), '');
      expect(await outputs).toHaveLength(2);
    });

    test("the earliest task's InputError is thrown, and is not tried again", async () => {
      const log = scratch.fresh();
      const error = await run([{ sleep: 100, refuse: 'first', log }, { refuse: 'second' }], LONG).catch((e) => e);
      expect(error).toBeInstanceOf(InputError);
      expect([error.message, logged(log).length]).toEqual(['topics:4: first', 1]);
    });

    test('a lasting system error keeps its code and path', async () => {
      const read = scratch.fresh();
      await expect(run([{ read }, {}], LONG)).rejects.toMatchObject({ code: 'ENOENT', path: read });
    });

    test('a task that crashes runs again, with a warning', async () => {
      const outputs = await run(numbered(2).with(1, { value: 1, log: scratch.fresh(), crashes: 1 }), LONG);
      expect(valuesOf(outputs)).toEqual([0, 1]);
      expect(heard.warnings).toEqual([expect.stringContaining('probing: task 2')]);
    });

    test('a lasting crash is reported with its own words', async () => {
      const log = scratch.fresh();
      const failure = /task 2 .*3 times.*exit status 7: the disk caught fire/;
      await expect(run([{}, { log, crashes: 99 }], LONG)).rejects.toThrow(failure);
      expect(logged(log)).toHaveLength(3);
    });

    test('a consumer that stops early leaves no task running', async () => {
      const log = scratch.fresh();
      for await (const _ of suite.runner.map(probe, {
        label: '',
        inputs: [{}, { log, spin: 60_000 }],
        seconds: LONG,
      })) {
        await eventually(() => expect(logged(log)).toHaveLength(1));
        break;
      }
      expect(logged(log).filter(isRunning)).toEqual([]);
    });

    test('many short rounds keep their processes, and a long job can follow them', async () => {
      const pids = new Set();
      for (let round = 0; round < 30; round++) {
        const outputs = await run(numbered(4), 0.02, { rounds: 30 });
        expect(valuesOf(outputs)).toEqual([0, 1, 2, 3]);
        for (const { pid } of outputs) pids.add(pid);
      }
      expect(pids.size).toBeLessThanOrEqual(3);
      expect(valuesOf(await run(numbered(2), LONG))).toEqual([0, 1]);
    });

    more(suite);
  });
}
