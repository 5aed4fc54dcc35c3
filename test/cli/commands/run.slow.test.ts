import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { succeed, WHIPPET, whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
const STARTER = scratch.path('starter');
let first;

const run = (cwd, ...flags) => whippet(['run', '--jobs', '1', ...flags], { cwd });
const read = (...path) => readFileSync(join(...path), 'utf8');
const edit = (file, change) => writeFileSync(file, change(read(file)));

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.sort().map((name) => [name, read(folder, name)]));
}

/** The starter with its cache and results, somewhere else. */
function copy() {
  const folder = scratch.fresh('copy');
  cpSync(STARTER, folder, { recursive: true });
  return folder;
}

beforeAll(() => {
  succeed(['init', STARTER]);
  first = run(STARTER);
});

describe('init', () => {
  it('writes a starter that runs as it is, without a warning', () => {
    expect(first).toMatchObject({ status: 0, stderr: expect.not.stringContaining('warning') });
    expect(first.stdout).toContain(read(STARTER, 'results/table.txt'));
    expect(read(STARTER, 'results/report.html')).toMatch(/id="tuning".*id="features".*id="provenance"/s);
  });

  it('replaces nothing, and then writes nothing', () => {
    const file = scratch.write('taken/whippet.yaml', 'jobs: 1');
    expect(whippet(['init', scratch.path('taken')])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('has whippet.yaml already'),
    });
    expect([read(file), readdirSync(scratch.path('taken'))]).toEqual(['jobs: 1', ['whippet.yaml']]);
  });
});

describe('run', () => {
  it('gives the held-out run that tune does', () => {
    const [index] = readdirSync(join(STARTER, '.whippet/indexes')).filter((name) => name.endsWith('.index'));
    const flags =
      '--no-config --no-cache -t sample/topics.trec --qrels sample/qrels -p b=0:1:0.1 --measure nDCG@10 -k 50 --tag tuned -o -';
    const tuned = succeed(['tune', '-i', `.whippet/indexes/${index}`, ...flags.split(' ')], { cwd: STARTER });
    expect(read(STARTER, 'results/runs/tuned.run')).toBe(tuned);
  });

  it('records its provenance, also as ir_metadata', () => {
    const { inputs, settings } = JSON.parse(read(STARTER, 'results/provenance.json'));
    expect(Object.keys(inputs)).toEqual(['sample/documents.trec', 'sample/topics.trec', 'sample/qrels']);
    expect(settings).toMatchObject({ seed: 1, folds: 5 });
    const metadata = load(read(STARTER, 'results/metadata/learned.yaml'));
    expect(metadata).toMatchObject({ tag: 'learned', data: { 'test collection': { qrels: 'sample/qrels' } } });
    expect(metadata.method.retrieval.map(({ reranks }) => reranks)).toEqual([undefined, '1 retrieve', '2 features']);
  });

  it('does shared work once, and after an edit only what changed', () => {
    const settings = JSON.parse(read(STARTER, 'results/fitted.json')).stages[0].folds.map(({ setting }) => setting);
    // Features are computed once for each setting and topic, however many folds chose that setting.
    const topics = JSON.parse(read(STARTER, 'results/fitted.json')).folds.flatMap((fold) => fold.topics).length;
    const work = /^learned: computed features for (\d+) rankings, trained 6 models and re-ranked (\d+) rankings$/m;
    const [, computed, reranked] = first.stderr.match(work).map(Number);
    expect(computed).toBeLessThanOrEqual(topics * new Set(settings).size);
    expect(reranked).toBe(topics);
    const folder = copy();
    const again = run(folder);
    expect(again.stdout).toBe(first.stdout);
    expect(again.stderr.match(/: cached$/gm)).toHaveLength(4);
    expect(filesIn(join(folder, 'results'))).toEqual(filesIn(join(STARTER, 'results')));

    edit(join(folder, 'whippet.yaml'), (text) => text.replace('learn: Auto', 'learn: LambdaMART(trees=4)'));
    const before = filesIn(folder);
    const plan = JSON.parse(run(folder, '--dry-run', '--json').stdout);
    expect(filesIn(folder)).toEqual(before);
    expect(plan.systems.at(-1).stages).toMatchObject([
      { state: 'cached', sharedWith: 'tuned', fits: { cached: 6, total: 6 } },
      { state: 'cached' },
      { state: 'to run', fits: { cached: 0, total: 6 } },
    ]);
    const { stderr } = run(folder);
    expect(stderr).toContain(`learned: trained 6 models and re-ranked ${topics} rankings\n`);
    expect(stderr.match(/: cached$/gm)).toHaveLength(3);
    succeed(['cache', 'clear'], { cwd: folder });
    expect(readdirSync(join(folder, '.whippet'))).toEqual([]);
  });

  it('verifies, and names the input or the result that differs', () => {
    const folder = copy();
    renameSync(join(folder, 'sample'), join(folder, 'data'));
    edit(join(folder, 'whippet.yaml'), (text) => text.replaceAll('sample/', 'data/'));
    expect(run(folder, '--verify')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^identical/),
      stderr: expect.stringContaining('built the index'),
    });
    renameSync(join(folder, 'data'), join(folder, 'sample'));
    edit(join(folder, 'whippet.yaml'), (text) => text.replaceAll('data/', 'sample/'));
    edit(join(folder, 'sample/topics.trec'), (text) => text.replace(/<title>.*/, '<title> river'));
    appendFileSync(join(folder, 'results/table.csv'), 'x');
    const { status, stdout } = run(folder, '--verify');
    expect(status).toBe(1);
    for (const line of [
      'input sample/topics.trec differs',
      'result runs/bm25.run differs',
      'result table.csv was edited',
    ])
      expect(stdout).toContain(line);
    expect(stdout).not.toContain('sample/qrels');
  });

  it("tunes a plug-in's rewriter, and starts afresh when the plug-in changes", () => {
    const folder = copy();
    const plugin = (
      word,
    ) => `export const rewriters = [{ name: 'Pad', parameters: { times: { default: 0, integer: true, min: 0 } },
      rewrite: ({ times }, { text }) => text + ' ${word}'.repeat(times) }];`;
    const head = read(folder, 'whippet.yaml').split('systems:')[0];
    writeFileSync(
      join(folder, 'p.yaml'),
      `${head}plugin: pad.js\nsystems:\n  a:\n    - retrieve: BM25\n      rewrite: Pad(times=1:2:1)`,
    );
    const runs = ['river', 'garden'].map((word) => {
      writeFileSync(join(folder, 'pad.js'), plugin(word));
      expect(run(folder, 'p.yaml').stdout).toMatch(/BM25\+Pad\(times=[12]\)/);
      return read(folder, 'p-results/runs/a.run');
    });
    expect(runs[1]).not.toBe(runs[0]);
  });

  it('never replaces a file that it did not write', () => {
    const folder = copy();
    writeFileSync(join(folder, 'results/runs/mine.run'), 'mine');
    expect(run(folder)).toMatchObject({ status: 2, stderr: expect.stringContaining('would lose runs/mine.run') });
    expect(run(folder, '-o', 'sample')).toMatchObject({ status: 2, stderr: expect.stringContaining('is inside it') });
    expect(read(folder, 'results/runs/mine.run')).toBe('mine');
  });

  it('resumes to the same bytes, killed whenever it has got further', async () => {
    const folder = scratch.fresh('killed');
    succeed(['init', folder]);
    const listing = (path) => (existsSync(join(folder, path)) ? readdirSync(join(folder, path)) : []);
    const moments = [
      () => listing('.whippet/indexes').length > 0,
      () => listing('.whippet/rows').length > 0,
      () => listing('.whippet/fits').length > 1,
      () => listing('.whippet/fits').length > 6,
      () => listing('.').some((name) => name.startsWith('.results') && existsSync(join(folder, name, 'new'))),
    ];
    const expected = filesIn(join(STARTER, 'results'));
    let kills = 0;
    for (const hasCome of moments) {
      const child = spawn(process.execPath, [WHIPPET, 'run', '--jobs', '1'], { cwd: folder, stdio: 'ignore' });
      const watch = setInterval(() => hasCome() && child.kill('SIGKILL'), 1);
      const [, signal] = await once(child, 'exit');
      clearInterval(watch);
      if (signal === 'SIGKILL') kills++;
      if (existsSync(join(folder, 'results'))) expect(filesIn(join(folder, 'results'))).toEqual(expected);
    }
    expect(kills).toBeGreaterThanOrEqual(3);
    expect(run(folder).stdout).toBe(first.stdout);
    expect(filesIn(join(folder, 'results'))).toEqual(expected);
    expect(listing('.').filter((name) => name.startsWith('.results'))).toEqual([]);
  });

  it('compares pruned and partitioned indexes, with their size and latency, from a TypeScript file', () => {
    const folder = copy();
    writeFileSync(
      join(folder, 'sizes.ts'),
      `const stages: object[] = [{ retrieve: 'BM25', depth: 10 }];
       export default { corpus: 'sample/documents.trec', topics: 'sample/topics.trec', qrels: 'sample/qrels', model: 'PL2', systems: {
         full: stages, pruned: { index: { keep: 0.3 }, stages }, parts: { index: { partitions: 2, partitionBy: 'term' }, stages } } };`,
    );
    const { stdout, stderr } = run(folder, 'sizes.ts', '--json');
    expect(stderr).toContain('the experiment does not use model');
    const [full, pruned, parts] = JSON.parse(stdout).comparison.systems;
    expect(pruned.extras.map(({ name }) => name)).toEqual(['Index (MB)', 'Search (ms)']);
    expect(pruned.extras[0].value).toBeLessThan(full.extras[0].value);
    expect(pruned.extras[1].value).toBeGreaterThan(0);
    expect(parts.scores[0].perTopic).toEqual(full.scores[0].perTopic);
    expect(pruned.scores[0].perTopic).not.toEqual(full.scores[0].perTopic);
    expect(read(folder, 'sizes-results/report.html')).toContain('Search (ms)');
  });
});
