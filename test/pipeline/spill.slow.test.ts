// An experiment whose rows go to disk in small blocks and batches must write what one that holds them in memory does.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { command } from '../../src/cli/commands/run.ts';
import { commands } from '../../src/cli/commands.ts';
import { invoke } from '../../src/cli/invoke.ts';
import { quietContext } from '../../src/operations/operation.ts';
import { LIMITS } from '../../src/pipeline/limits.ts';
import { Spill } from '../../src/pipeline/spill.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const sample = (file) => resolve('share/sample', file);
const USUAL = { ...LIMITS };
const TINY = { heldBytes: 2000, blockBytes: 2000, documentsAtOnce: 50, scatteredLines: 10 };
/** It answers only when it has read every request, and then backwards. */
const RANKER = `const lines = require('fs').readFileSync(0, 'utf8').trim().split('\\n').map(JSON.parse);
for (const { topic, documents } of lines.reverse())
  console.log(JSON.stringify({ topic, scores: documents.map(({ text }) => text.length) }));`;
const EXPERIMENT = {
  corpus: sample('documents.trec'),
  topics: sample('topics.trec'),
  qrels: sample('qrels'),
  positions: true,
  'store-text': true,
  depth: 20,
  folds: 2,
  jobs: 1,
  cache: 'cache',
  systems: {
    plain: [{ retrieve: 'BM25' }],
    refined: [{ retrieve: 'PL2' }, { proximity: 'SDM' }, { expand: 'Bo1' }],
    file: [{ run: 'scattered.run', depth: 2 }],
    outside: [{ retrieve: 'BM25' }, { command: [process.execPath, 'rank.cjs'], depth: 7 }],
    fused: [{ fuse: ['plain', 'refined', 'file'], method: 'WeightedSum(w.1=[0.5,2])' }],
    learned: [{ fuse: ['plain', 'refined'] }, { features: ['DPH', 'Length'] }, { learn: 'LambdaMART(trees=2)' }],
  },
};
const CONFIG = scratch.path('e.json');
let expected;

/** Runs the command in this process. Gives its messages, and the record of its results with each file's hash. */
async function run() {
  const said = [];
  const terminal = { ...quietContext((line) => said.push(line)), print() {}, say: (line) => said.push(line) };
  const quiet = { ...command, run: (operands, options, _, config) => command.run(operands, options, terminal, config) };
  await invoke(commands, 'run', quiet, [CONFIG], new Map());
  return { said, provenance: JSON.parse(readFileSync(scratch.path('e-results/provenance.json'), 'utf8')) };
}

beforeAll(async () => {
  const judged = readFileSync(sample('qrels'), 'utf8').trim().split('\n');
  const byDocno = judged.map((line) => line.split(/\s+/)).sort((a, b) => a[2].localeCompare(b[2]));
  scratch.write('scattered.run', byDocno.map(([topic, , docno], i) => `${topic} Q0 ${docno} 1 ${i % 7} t\n`).join(''));
  scratch.write('rank.cjs', RANKER);
  scratch.write('e.json', JSON.stringify(EXPERIMENT));
  expected = (await run()).provenance;
});

afterEach(() => {
  Object.assign(LIMITS, USUAL);
  vi.restoreAllMocks();
});

test('every kind of stage gives the same files from disk: cold, cached, and with a damaged block', async () => {
  Object.assign(LIMITS, TINY);
  const rows = scratch.path('cache/rows');
  const entries = readdirSync(rows).length;
  for (const kind of ['rows', 'fits']) rmSync(scratch.path(`cache/${kind}`), { recursive: true });
  const read = vi.spyOn(Spill.prototype, 'read');
  expect((await run()).provenance).toEqual(expected);
  expect(read.mock.contexts[0].starts.length).toBeGreaterThan(50);
  expect(readdirSync(rows).length).toBeGreaterThan(2 * entries);
  expect(Object.keys(expected.outputs)).toEqual(expect.arrayContaining(['report.html', 'runs/learned.run']));

  const cached = await run();
  expect(cached.provenance).toEqual(expected);
  expect(cached.said.join('\n')).not.toMatch(/\d (pass|fit)/);

  // A block is the only kind of entry that has no list of warnings.
  const blocks = readdirSync(rows).filter((name) => !readFileSync(join(rows, name)).includes('warnings'));
  for (const name of blocks.filter((_, i) => i % 2 === 0)) writeFileSync(join(rows, name), 'damaged');
  const repaired = await run();
  expect(repaired.provenance).toEqual(expected);
  expect(repaired.said.join('\n')).toMatch(/held a damaged entry/);
});
