// The Spark engine against a mock spark-submit. test/clusters has the real one.
import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { succeed, whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
const NOBODY = 65534;
const MOCK = `#!/bin/sh\nexec "${process.execPath}" "${resolve('test/jobs/cluster/mock-spark.cjs')}" "$@"\n`;
const INDEX = ['index', 'documents.trec', '-i', 'idx'];

/** A working folder with the sample in it, and a way to run commands there on the mock. */
function workplace(program, mode = 0o755) {
  const cwd = scratch.fresh('work');
  mkdirSync(cwd);
  chmodSync(scratch.root, 0o755);
  chmodSync(cwd, mode);
  for (const name of ['documents.trec', 'topics.trec']) {
    copyFileSync(`share/sample/${name}`, join(cwd, name));
    chmodSync(join(cwd, name), 0o644);
  }
  const submit = scratch.write(`${readdirSync(scratch.root).length}-bin/spark-submit`, program);
  chmodSync(submit, 0o755);
  const env = { ...process.env, PATH: `${resolve(submit, '..')}:${process.env.PATH}`, MOCK_SPARK_USER: NOBODY };
  return { cwd, onSpark: (...words) => whippet([...words, '--executor', 'spark', '--jobs', '1'], { cwd, env }) };
}

test.each([
  ['#!/bin/sh\necho "Error: Master must be set" >&2\nexit 4\n', /ended \(exit status 4\): Error: Master must be set/],
  ['#!/no/such/shell\n', /ended \(it could not start: .*ENOENT/],
])('a spark-submit that fails is reported', (program, message) => {
  expect(workplace(program).onSpark(...INDEX)).toMatchObject({ status: 3, stderr: expect.stringMatching(message) });
});

const canChangeUser = spawnSync(process.execPath, ['--version'], { uid: NOBODY, gid: NOBODY, cwd: '/' }).status === 0;

describe.skipIf(!canChangeUser || process.getuid() === NOBODY)('executors that run as another user', () => {
  test('index and retrieve in a folder that is open to all', () => {
    const { cwd, onSpark } = workplace(MOCK, 0o1777);
    expect(onSpark(...INDEX)).toMatchObject({ status: 0, stderr: expect.stringContaining('opened to all users') });
    const words = ['retrieve', '-i', 'idx', '-t', 'topics.trec', '--expand', 'Bo1'];
    expect(onSpark(...words)).toMatchObject({ status: 0, stdout: succeed(words, { cwd }) });
    expect(readdirSync(cwd).sort()).toEqual(['documents.trec', 'idx', 'topics.trec']);
  });

  test("use a folder of their group's whatever our umask, and name an input that they may not read", () => {
    const { cwd, onSpark } = workplace(MOCK, 0o770);
    chownSync(cwd, process.getuid(), NOBODY);
    chmodSync(join(cwd, 'documents.trec'), 0o600);
    const umask = process.umask(0o077);
    const { status, stderr } = onSpark(...INDEX);
    process.umask(umask);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/documents.trec: .* user 65534, who has no permission/),
    ]);
  });

  test.each(['755', '700', '775'])('say that a folder of mode %s is closed to them', (mode) => {
    const { status, stderr } = workplace(MOCK, Number.parseInt(mode, 8)).onSpark(...INDEX);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/cluster: .*another user, who has no permission/)]);
  });
});
