// Real models, beside Python's packages and published figures. .ci/neural-models installs them.

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import Module from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test, vi } from 'vitest';
import { crossEncoder } from '../../src/encoders/cross-encoder.ts';
import { denseEncoder } from '../../src/encoders/dense.ts';
import { findModel } from '../../src/encoders/model-folder.ts';
import { spladeEncoder } from '../../src/encoders/splade.ts';
import { Index } from '../../src/index/read/reader.ts';
import { defaultsOf } from '../../src/notation/resolve-options.ts';
import { queryOperation } from '../../src/operations/query.ts';
import { whippetIn } from '../support/in-process.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeGiven, shared } from '../support/shared.ts';
import { succeed, whippet } from '../support/whippet.ts';

const HOME = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'whippet/neural');
const MODELS = join(HOME, 'models');
const LONG = 'Otters swim below the weir, while herons wait by the mill pond. '.repeat(50);
const TEXTS = [
  'Do statins cause breast cancer?',
  '',
  LONG,
  'Выдры живут в реке. ΟΔΟΣ Οδυσσέας İstanbul',
  '水獭在河里𠀀游泳 カワウソ 수달',
  'ثعلب الماء في النهر, ऊदबिलाव नदी में',
  `naïve café 🦦 a\u00a0b\u200bc [SEP] $5+3^2 ${'x'.repeat(120)} constructor`,
];
const PAIRS = [
  ...TEXTS.map((text) => [TEXTS[0], text]),
  [LONG, 'otter'],
  [LONG, LONG],
  [`${LONG} mill`, LONG],
  ['', 'a'],
];

// The runtime is installed outside the checkout, where only NODE_PATH finds it. Node must be told to read that again.
vi.stubEnv('NODE_PATH', join(HOME, 'runtime/node_modules'));
Module._initPaths();

const scratch = scratchFolder();
const env = { ...process.env, ORT_DISABLE_TELEMETRY: '1', HF_HUB_OFFLINE: '1', OMP_NUM_THREADS: '1' };
const read = (name) => readFileSync(scratch.path(name), 'utf8');
const rowsOf = (name) =>
  read(name)
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
const farthest = (ours, theirs) => Math.max(...theirs.map((value, i) => Math.abs(value - ours[i])));

async function run(line) {
  const result = await whippetIn(scratch.root, `${line} --jobs 1`);
  expect(result.error).toBeUndefined();
  return result;
}

const isInstalled = existsSync(join(HOME, 'installed')) && existsSync(shared('data'));
describeGiven(isInstalled, 'the public data and a run of .ci/neural-models', 'real models', () => {
  let python;
  beforeAll(() => {
    const words = [fileURLToPath(new URL('peer.py', import.meta.url)), MODELS, scratch.root];
    const input = JSON.stringify([TEXTS, PAIRS]);
    python = JSON.parse(execFileSync(join(HOME, 'venv/bin/python'), words, { input, env, maxBuffer: 1 << 26 }));
    scratch.write('docs.jsonl', TEXTS.map((text, id) => `${JSON.stringify({ id, text })}\n`).join(''));
    scratch.write('topics.tsv', `q\t${TEXTS[0]}\n`);
  }, 300_000);

  test.each(['potion', 'minilm'])("the vectors of %s equal Python's", async (name) => {
    const encode = await denseEncoder(findModel(join(MODELS, name)));
    for (const [i, text] of TEXTS.entries())
      expect(farthest((await encode(text, 'document')).vector, python[name][i]), text).toBeLessThan(1e-5);
  });

  test("SPLADE's weights and the cross-encoder's scores equal Python's", async () => {
    const encode = await spladeEncoder(findModel(join(MODELS, 'splade')));
    for (const [i, text] of TEXTS.entries()) {
      const { weights } = await encode(text, 'document');
      const theirs = new Map(Object.entries(python.splade[i]));
      for (const term of new Set([...weights.keys(), ...theirs.keys()]))
        expect(Math.abs((weights.get(term) ?? 0) - (theirs.get(term) ?? 0))).toBeLessThan(1e-5);
    }
    const score = await crossEncoder(findModel(join(MODELS, 'cross')));
    for (const [i, pair] of PAIRS.entries()) expect((await score(...pair)).score).toBeCloseTo(python.cross[i], 5);
  });

  test('Impact on a SPLADE index is the product of the rounded weights, also after appending', async () => {
    const { warnings } = await run(`index docs.jsonl -i splade --encoder ${MODELS}/splade`);
    expect(warnings).toContainEqual(expect.stringMatching(/truncated 1 of 7 documents/));
    scratch.write('more.tsv', `7\t${TEXTS[0]}\n`);
    await run('index more.tsv -i splade --append');
    await run('retrieve -i splade -t topics.tsv -m Impact -o splade.run');
    const whole = (weight = 0) => Math.round(100 * weight);
    const product = (document) =>
      Object.entries(python.splade[0]).reduce((sum, [term, weight]) => sum + whole(weight) * whole(document[term]), 0);
    expect(
      rowsOf('splade.run')
        .map((row) => row[2])
        .slice(0, 2),
    ).toEqual(['7', '0']);
    for (const [, , docno, , score] of rowsOf('splade.run'))
      expect(Number(score)).toBe(product(python.splade[docno % 7]));
    expect(existsSync(scratch.path('splade.whippet-work'))).toBe(false);

    const index = await Index.open(scratch.path('splade'));
    const request = { ...defaultsOf(queryOperation.options), index, id: 'q', query: TEXTS[0], model: 'Impact' };
    const { scores } = await queryOperation.run(request, { warn() {} });
    index.close();
    expect([...scores]).toEqual(rowsOf('splade.run').map((row) => Number(row[4])));
  });

  test('a cross-encoder re-ranks to a depth and keeps the rest, and an experiment reuses its scores', async () => {
    await run(`index docs.jsonl -i static --encoder ${MODELS}/potion`);
    const search = 'retrieve -i static -t topics.tsv -m Dense --cache cache';
    await run(`${search} -o first.run`);
    await run(`${search} -o second.run --rerank ${MODELS}/cross --rerank-depth 4`);
    const docnos = (name) => rowsOf(name).map((row) => row[2]);
    const first = docnos('first.run');
    const best = first.slice(0, 4).sort((a, b) => python.cross[b] - python.cross[a]);
    expect(docnos('second.run')).toEqual([...best, ...first.slice(4)]);
    expect(Number(rowsOf('second.run')[0][4])).toBeCloseTo(python.cross[best[0]], 5);

    const versions = () =>
      readdirSync(scratch.path('cache/scores')).map((name) => statSync(scratch.path(`cache/scores/${name}`)).ino);
    const before = versions();
    const systems = { s: [{ retrieve: 'Dense' }, { rerank: `${MODELS}/cross`, depth: 4 }] };
    scratch.write('qrels', 'q 0 0 1\n');
    scratch.write('e.json', JSON.stringify({ index: 'static', topics: 'topics.tsv', qrels: 'qrels', systems }));
    await run('run e.json --results results --cache cache');
    expect(docnos('results/runs/s.run')).toEqual(docnos('second.run'));
    expect(versions()).toEqual(before);
  });

  test('the files that NumPy, Faiss and PyArrow write give the same vectors', async () => {
    const stored = new Set();
    for (const [i, file] of ['f4.npy', 'f2.npy', 'f8.npy', 'index', 'v.parquet'].entries()) {
      await run(`index docs.jsonl -i given${i} --vectors ${file}`);
      stored.add(readFileSync(scratch.path(`given${i}/1.embeddings`), 'latin1'));
    }
    expect(stored.size).toBe(1);
    expect(
      farthest(new Float32Array(Uint8Array.from(Buffer.from([...stored][0], 'latin1')).buffer), python.potion[0]),
    ).toBeLessThan(1e-3);
  });

  test('the command finds the runtime, or says how to install it', () => {
    const words = ['index', 'topics.tsv', '-i', 'onnx', '--encoder', join(MODELS, 'splade')];
    const cwd = scratch.root;
    expect(whippet(words, { cwd, env: { ...env, NODE_PATH: '' } }).stderr).toMatch(/npm install .*onnxruntime-node/);
    succeed(words, { cwd, env });
  }, 120_000);

  test('potion-base-8M has its published nDCG@10 on NFCorpus, for any number of jobs', () => {
    const corpus = shared('data/collections/nfcorpus-beir');
    const command = (...words) => succeed(words, { cwd: scratch.root, env });
    command('index', corpus, '-i', 'nf', '--encoder', join(MODELS, 'potion'), '--jobs', '2');
    for (const jobs of ['1', '3'])
      command('retrieve', '-i', 'nf', '-t', corpus, '-m', 'Dense', '--jobs', jobs, '-o', `${jobs}.run`);
    expect(read('3.run') === read('1.run')).toBe(true);
    expect(command('eval', corpus, '1.run', '-m', 'nDCG@10')).toMatch(/0\.2428/);
  }, 600_000);
});
