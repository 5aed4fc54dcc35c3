// The memory of `run` on as many topics as a large training set has. It needs about 10 GB in the scratch folder.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeManyTopics } from '../many-topics.mjs';

const TOPICS = 70_000;
const DEPTH = 1000;

export function manyTopics(bench) {
  const folder = bench.scratch('many-topics');
  const [config, output] = [join(folder, 'experiment.json'), join(folder, 'output')];
  const systems = { bm25: [{ retrieve: 'BM25' }] };
  const command = () => {
    rmSync(folder, { recursive: true, force: true });
    writeManyTopics(folder, TOPICS);
    const files = { corpus: 'corpus.tsv', topics: 'topics.tsv', qrels: 'qrels' };
    writeFileSync(config, JSON.stringify({ ...files, depth: DEPTH, measures: ['AP'], systems }));
    return bench.command('whippet', 'run', config, '--cache', join(output, 'cache'), '-o', join(output, 'results'));
  };
  const read = (stdout) => ({ map: Number(stdout.match(/^bm25 +([\d.]+)/m)?.[1]) });
  return [
    {
      title: 'An experiment on 70,000 topics at depth 1,000',
      leastMap: 0.9,
      jobs: [{ system: 'whippet', once: true, output, command, read }],
      targets: [{ figure: 'memory', kind: 'limit', must: 1000 }],
    },
  ];
}
