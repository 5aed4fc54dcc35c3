import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { benchFile } from '../setup.mjs';
import { numberIn } from '../workbench.mjs';

const PARTS = [1, 2, 3, 4, 5].map((part) => benchFile(`../../shared/data/ltr/mq2008/S${part}.txt`));
const LEARNERS = ['LambdaMART', 'MART', 'RandomForest', 'ListNet', 'CoordinateAscent'];
const LEAST_NDCG = 0.5;

export function learning(bench) {
  const output = bench.scratch('learned.model');
  const train = (...words) => bench.command('whippet', 'ltr-train', ...words, '--json');
  const trees = {
    system: 'whippet',
    output,
    command: () => train(thirtyfold(bench), '--learner', 'LambdaMART(trees=100,leaves=31,rate=0.1)', '-o', output),
  };
  const lightgbm = {
    system: 'lightgbm',
    output,
    command: () => bench.command('lightgbm', 'train', thirtyfold(bench), output),
    // Its own figure leaves out starting Python and converting the file to LightGBM's layout.
    read: (stdout) => ({ seconds: numberIn(stdout, /^(\S+) s to load and train/m) }),
  };
  const listNet = (jobs) => ({
    system: 'whippet',
    name: `--jobs ${jobs}`,
    output,
    command: () => train(thirtyfold(bench), '--learner', 'ListNet', '--jobs', jobs, '-o', output),
    read: (stdout) => ({ seconds: JSON.parse(stdout).seconds.training }),
  });
  const folds = (name) => ({
    system: 'whippet',
    name,
    once: true,
    command: () => train(...PARTS, '--folds', 'files', '--learner', name),
    read(stdout) {
      const { score } = JSON.parse(stdout);
      if (!(score >= LEAST_NDCG)) throw new Error(`nDCG@10 is ${score}, which does not reach ${LEAST_NDCG}`);
      return { ndcg: score };
    },
  });
  return [
    {
      title: 'LambdaMART, 100 trees of 31 leaves on 456K rows, loading included',
      priority: 2,
      jobs: [trees, lightgbm],
      targets: [
        { kind: 'share', against: 'lightgbm', must: 1, goal: 0.6 },
        { figure: 'memory', kind: 'limit', must: 1000 },
      ],
    },
    {
      title: 'ListNet on 456K rows, training alone',
      jobs: [1, 2].map(listNet),
      targets: [{ of: '--jobs 2', against: '--jobs 1', must: 1.6 }],
    },
    { title: "Each learner on MQ2008's five folds", jobs: LEARNERS.map(folds) },
  ];
}

/** MQ2008 thirty times over, with fresh query ids. */
function thirtyfold(bench) {
  const file = bench.scratch('mq2008x30.letor');
  if (existsSync(file)) return file;
  const text = PARTS.map((part) => readFileSync(part, 'latin1')).join('');
  for (let copy = 1; copy <= 30; copy++) appendFileSync(file, text.replaceAll('qid:', `qid:${copy}0`), 'latin1');
  return file;
}
