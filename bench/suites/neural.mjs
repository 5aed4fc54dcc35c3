// The suite `dense` searches a million random vectors of 384 dimensions beside Faiss's flat index, one query at a time and
// in a batch. The suite `encoders` encodes NFCorpus with all-MiniLM-L6-v2 beside Python's onnxruntime, and checks the
// nDCG@10 of that model and of its fusion with BM25. WHIPPET_BENCH_SHARE=0.01 tries both on a hundredth of the data.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleSource } from '../bundle.mjs';
import { benchFile } from '../setup.mjs';
import { warmJob } from '../warm.mjs';

const SHARE = Number(process.env.WHIPPET_BENCH_SHARE ?? 1);
const NFCORPUS = benchFile('../../shared/data/collections/nfcorpus-beir');
const PUBLISHED = { dense: 0.3159, tolerance: 0.001, hybrid: 0.35 };

let home;
function installed(path) {
  home ??= execFileSync(benchFile('../.ci/neural-models'), { encoding: 'utf8' }).trim();
  return join(home, path);
}

const ENV = ['env', 'ORT_DISABLE_TELEMETRY=1', 'HF_HUB_OFFLINE=1', 'OMP_NUM_THREADS=1', 'OPENBLAS_NUM_THREADS=1'];
const python = (...words) => [...ENV, installed('venv/bin/python'), benchFile('peers/neural.py'), ...words.map(String)];

export function dense(bench) {
  const count = Math.round(1e6 * SHARE);
  const [folder, index] = ['vectors', 'vectors-index'].map((name) => bench.scratch(name));
  async function prepare() {
    if (existsSync(index)) return;
    mkdirSync(folder, { recursive: true });
    await bench.run(python('make', folder, count));
    await bench.run(bench.command('whippet', 'index', join(folder, 'docs.tsv'), '-i', index, '--vectors', folder));
  }
  const cases = {
    latency10: ['single.jsonl', 10],
    latency1000: ['single.jsonl', 1000],
    batched10: ['batch.jsonl', 10],
  };
  const collection = Object.create(bench, { corpus: { value: (name) => join(folder, name) } });
  const job = (system, command) => warmJob(collection, { system }, cases, () => prepare().then(command));
  return [
    {
      title: `A warm dense query on one core, ${count.toLocaleString('en')} vectors, in CPU time`,
      jobs: [
        job('whippet', () => bench.command('node', bundleSource('bench/warm-dense.mjs'), index)),
        job('faiss', () => python('warm', folder)),
      ],
      targets: [{ figure: 'latency10', must: 1 }, { figure: 'latency1000', must: 1 }, { figure: 'batched10' }],
    },
  ];
}

export function encoders(bench) {
  const [corpus, index, config] = ['nfcorpus.jsonl', 'minilm-index', 'hybrid.json'].map((name) => bench.scratch(name));
  const whippet = (...words) => [
    ...ENV,
    `NODE_PATH=${installed('runtime/node_modules')}`,
    ...bench.command('whippet', ...words),
  ];
  function documents() {
    const lines = readFileSync(join(NFCORPUS, 'corpus.jsonl'), 'utf8').split(/^/m);
    writeFileSync(corpus, lines.slice(0, Math.ceil(lines.length * SHARE)).join(''));
    return corpus;
  }
  async function check() {
    const systems = {
      bm25: [{ retrieve: 'BM25' }],
      dense: [{ retrieve: 'Dense' }],
      hybrid: [{ fuse: ['bm25', 'dense'], method: 'RRF(w.2=0:2:0.1)' }],
    };
    writeFileSync(config, JSON.stringify({ index, topics: NFCORPUS, qrels: NFCORPUS, measure: 'nDCG@10', systems }));
    const results = bench.scratch('hybrid-results');
    await bench.run(whippet('run', config, '--results', results, '--no-cache'));
    async function ndcg(system) {
      const { stdout } = await bench.run(
        whippet('eval', NFCORPUS, join(results, `runs/${system}.run`), '-m', 'nDCG@10'),
      );
      return Number(stdout.trim().split(/\s+/).at(-1));
    }
    const [dense, hybrid] = [await ndcg('dense'), await ndcg('hybrid')];
    const isSound = Math.abs(dense - PUBLISHED.dense) <= PUBLISHED.tolerance && hybrid >= PUBLISHED.hybrid;
    if (SHARE === 1 && !isSound)
      throw new Error(`nDCG@10 is ${dense} for MiniLM and ${hybrid} for its fusion with BM25`);
    return { 'dense nDCG@10': dense, 'hybrid nDCG@10': hybrid };
  }
  const encode = () => whippet('index', documents(), '-i', index, '--encoder', installed('models/minilm'), '--jobs', 1);
  return [
    {
      title: 'Encoding NFCorpus with all-MiniLM-L6-v2 on one core',
      jobs: [
        { system: 'whippet', output: index, once: true, command: encode, check },
        { system: 'onnxruntime', once: true, command: () => python('encode', installed('models/minilm'), documents()) },
      ],
      targets: [{ kind: 'share', against: 'onnxruntime', must: 1.1 }],
    },
  ];
}
