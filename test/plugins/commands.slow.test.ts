import { appendFileSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { pairedTests } from '../../src/evaluation/significance/list.ts';
import { readQrels } from '../../src/formats/qrels/read.ts';
import { readTopics } from '../../src/formats/topics/read.ts';
import { Index } from '../../src/index/read/reader.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { tune } from '../../src/pipeline/tune.ts';
import { loadPlugins } from '../../src/plugins/load.ts';
import { retrieve } from '../../src/search/retrieve.ts';
import { grid } from '../../src/tuning/optimisers/grid.ts';
import { forgetPluginsAfterwards } from '../support/plugins.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';
import { withWorkers } from '../support/workers.ts';
import { example } from './examples.ts';

forgetPluginsAfterwards();
const scratch = scratchFolder();
const quiet = () => {};
const sample = (name) => fileURLToPath(new URL(`../../share/sample/${name}`, import.meta.url));
const inScratch = { cwd: scratch.root };
const SEARCH = ['-i', scratch.path('idx'), '-t', sample('topics.trec')];

let request = {};
beforeAll(async () => {
  succeed(['index', sample('documents.trec'), '-i', scratch.path('idx')]);
  request = {
    index: await Index.open(scratch.path('idx')),
    topics: await readTopics(sample('topics.trec'), {}, quiet),
    qrels: await readQrels(sample('qrels'), quiet),
    measure: 'AP',
    folds: { kind: 'random', count: 3 },
    optimiser: grid,
    seed: 0,
    test: pairedTests[0],
  };
});

test("the docs' model is tuned on two workers, to the values of retrieve and eval", async () => {
  const plugin = scratch.write('pivoted.js', example('pivoted.js'));
  const witness = scratch.write(
    'pids/witness.ts',
    `import { writeFileSync } from 'node:fs';
    export const rewriters = [{ name: 'Witness', parameters: { most: { default: 9 } }, rewrite({ most }, { terms }) {
      writeFileSync(\`\${import.meta.dirname}/\${process.pid}.pid\`, '');
      return new Map<string, number>([...terms].slice(0, most));
    } }]`,
  );
  await loadPlugins([plugin, witness], quiet);
  const ranking = { models: ['Pivoted(s=0:0.6:0.2)'], rewrite: ['Witness(most=[1,9])'], depth: 1000 };
  const { trials, fitted } = await withWorkers((runner) => tune({ ...request, ranking }, runner, quiet));
  const workers = readdirSync(scratch.path('pids')).filter((name) => /^\d/.test(name) && name !== `${process.pid}.pid`);
  expect(workers).toHaveLength(2);
  expect(new Set(trials.map(({ values }) => values.join())).size).toBe(8);
  expect(trials).toEqual((await tune({ ...request, ranking }, inlineRunner, quiet)).trials);

  const run = succeed(['retrieve', ...SEARCH, '--plugin', plugin, '-m', fitted.settings.model]);
  const report = succeed(['eval', '-c', '-m', 'map', sample('qrels'), '-'], { input: run });
  expect(report).toContain(fitted.score.toFixed(4));
});

test("a worker's error names the file and line, and so does an edit under its feet", async () => {
  const plugin = scratch.write('faulty.js', "export const models = [{ name: 'Faulty',\nweigh: () => () => idf }]");
  await loadPlugins([plugin], quiet);
  const search = () =>
    withWorkers((runner) =>
      retrieve(request.index, request.topics, { model: 'Faulty', depth: 5, output: null }, runner, quiet),
    );
  await expect(search()).rejects.toThrow(`${plugin}:2: the model Faulty failed: idf is not defined`);
  appendFileSync(plugin, ';');
  await expect(search()).rejects.toThrow(`${plugin}: this plug-in, or a file that it uses, changed`);
});

test('a TypeScript config declares a model, and editing what it imports invalidates the cache', () => {
  scratch.write(
    'own/whippet.config.ts',
    `import { value } from './formula.ts';
    export default { model: 'Own', plugin: { models: [{ name: 'Own', about: 'mine', weigh: () => value }] } };`,
  );
  const options = { cwd: scratch.path('own') };
  function score(formula) {
    scratch.write('own/formula.ts', `export const value = (tf: number, length: number) => ${formula};`);
    return JSON.parse(succeed(['tune', ...SEARCH, '--qrels', sample('qrels'), '--json'], options)).score;
  }
  expect(score('tf / length')).toBeGreaterThan(score('-tf'));
  expect(readdirSync(scratch.path('own/.whippet'))).not.toEqual([]);
  expect(succeed(['list', 'models', 'own'], options)).toContain('mine');
});

test('an index with a term filter is searched only with the same plug-in', () => {
  const plugin = scratch.write('prefix.js', example('prefix.js'));
  scratch.write('prefix.yaml', 'plugins: [prefix.js]\nterm-filter: Prefix(3)');
  succeed(['index', '-', '-i', 'cut', '--config', 'prefix.yaml'], { ...inScratch, input: 'a\tlutra\nb\tweir\n' });
  const search = (...flags) => whippet(['retrieve', '-i', 'cut', '--query', 'lute', ...flags], inScratch);
  expect(search('--plugin', plugin).stdout).toMatch(/^1 Q0 a 1 /);
  expect(search()).toMatchObject({ status: 2, stderr: expect.stringContaining('term filter Prefix(letters=3). Load') });
  appendFileSync(plugin, ';');
  expect(search('--plugin', plugin)).toMatchObject({ status: 2, stderr: expect.stringContaining('has changed since') });
});
