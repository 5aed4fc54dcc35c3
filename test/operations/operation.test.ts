import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { defaultsOf } from '../../src/notation/resolve-options.ts';
import { quietContext } from '../../src/operations/operation.ts';
import { retrieveOperation } from '../../src/operations/retrieve.ts';
import { bundle } from '../support/bundle.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
cpSync('share/sample', scratch.root, { recursive: true });

test('an option that is declared once is a flag, a config key, a stage key and a typed option of the library', () => {
  const program = bundle(new URL('added-option.fixture.ts', import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, [program], { cwd: scratch.root, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { types, ...results } = JSON.parse(readFileSync(scratch.path('results.json'), 'utf8'));
  expect(results).toMatchObject({
    flag: [1],
    config: [2],
    stage: [3],
    // The same value is answered from the cache, and another value is not.
    sameStage: [],
    changedStage: [4],
    fitted: { stages: [{ slop: 5 }] },
    oneQuery: [6],
    batch: [7],
    refusal: expect.stringContaining('slop must be a whole number of at least 0'),
    schema: { type: 'integer', minimum: 0 },
  });
  for (const set of ['search', 'retrieve']) expect(types).toMatch(new RegExp(`  ${set}: \\{[^}]*slop\\?: number;`));
});

test('an operation refuses an output that is also an input, without the command line', async () => {
  const topics = scratch.path('topics.trec');
  const input = { ...defaultsOf(retrieveOperation.options), index: 'none', topics: [topics], output: topics };
  await expect(retrieveOperation.run(input, quietContext(expect.unreachable))).rejects.toThrow('is also an input');
});

test('an operation refuses an output that is a file of a collection that it reads', async () => {
  const files = ['corpus.jsonl', 'queries.jsonl', 'qrels/dev.tsv', 'qrels/test.tsv', 'old.run'];
  for (const file of files) scratch.write(`beir/${file}`, 'x\n');
  const retrieve = (name, file) => {
    const given = { index: 'none', topics: [scratch.path(name)], output: scratch.path(`beir/${file}`) };
    return retrieveOperation.run(
      { ...defaultsOf(retrieveOperation.options), ...given },
      quietContext(() => {}),
    );
  };
  for (const file of ['corpus.jsonl', 'queries.jsonl', 'qrels/test.tsv'])
    await expect(retrieve('beir', file)).rejects.toThrow('is also an input');
  await expect(retrieve('beir:dev', 'qrels/dev.tsv')).rejects.toThrow('is also an input');
  await expect(retrieve('beir', 'old.run')).rejects.toThrow(/^none/);
});
