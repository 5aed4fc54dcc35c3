// The first stage alone, and with ten model features. One core is used, so that workers' start-up hides no difference.
import { onEveryShape } from '../shapes.mjs';
import { firstTopics } from '../warm.mjs';

const MODELS = 'BM25(b=0.4) TF_IDF PL2 InL2 DPH DLH13 LGD DirichletLM Hiemstra_LM In_expB2'.split(' ');
const TOPICS = 1000;

export function features(bench) {
  return onEveryShape(bench, (shape) => [1000, 5000].map((k) => contest(shape, k)));
}

/** With --json and no -o, nothing is written. */
function contest(shape, k) {
  const job = (name, command, ...flags) => ({
    system: 'whippet',
    name,
    async command() {
      const inputs = ['-i', await shape.index('whippet'), '-t', firstTopics(shape, 'topics.tsv', TOPICS), '-k', k];
      return shape.command('whippet', command, ...inputs, ...flags, '--jobs', 1, '--json');
    },
    read(stdout) {
      const { rows, results = rows } = JSON.parse(stdout);
      return { results };
    },
  });
  return {
    title: `Ten model features for 1,000 topics on one core, k=${k}`,
    priority: 2,
    jobs: [
      job('the first stage', 'retrieve', '-m', 'BM25'),
      job('features', 'features', '--sample', 'BM25', ...MODELS.flatMap((model) => ['-f', model])),
    ],
    targets: [{ kind: 'share', of: 'features', against: 'the first stage', must: 1.5 }],
  };
}
