import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { numberIn } from '../workbench.mjs';
import { MQ2008 } from './learning-quality.mjs';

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
  ];
}

/** MQ2008 thirty times over, with fresh query ids. */
function thirtyfold(bench) {
  const file = bench.scratch('mq2008x30.letor');
  if (existsSync(file)) return file;
  const text = MQ2008.map((part) => readFileSync(part, 'latin1')).join('');
  for (let copy = 1; copy <= 30; copy++) appendFileSync(file, text.replaceAll('qid:', `qid:${copy}0`), 'latin1');
  return file;
}
