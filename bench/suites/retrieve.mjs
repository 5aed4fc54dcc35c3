// A whole process that ranks 2,000 topics into a run file: beside the peers, beside itself, and on one core and two.
import { runJob } from '../jobs.mjs';
import { onEveryShape } from '../shapes.mjs';

const TARGETS = { 10: { must: 1.5, goal: 3 }, 1000: { must: 3, goal: 6 } };

export function retrieve(bench) {
  return onEveryShape(bench, (shape) => {
    const kinds = shape.name === 'news' ? ['topics', 'descriptions'] : ['topics'];
    return kinds.flatMap((kind) => [10, 1000].map((k) => againstPeers(shape, kind, k)));
  });
}

function againstPeers(shape, kind, k) {
  const title = `2,000 ${kind} to a run file, k=${k}`;
  const systems = ['whippet', 'lucene', 'pisa', ...(shape.name === 'passages' ? ['terrier'] : [])];
  return {
    title,
    priority: kind === 'topics' ? 1 : 2,
    leastMap: shape.leastMap,
    jobs: systems.map((system) => job(shape, { system }, kind, k)),
    targets: [{ ...TARGETS[k], headline: kind === 'topics' ? `${title}, whole process` : undefined }],
  };
}

/** The same command under two names. Its ratio shows how far from 1 noise alone can take a ratio. */
export function control(bench) {
  return onEveryShape(bench, (shape) => [
    {
      title: 'Control: 2,000 topics to a run file, k=10',
      priority: shape.name === 'passages' ? 1 : 3,
      jobs: ['whippet', 'itself'].map((name) => job(shape, { name }, 'topics', 10)),
      targets: [{ against: 'itself' }],
    },
  ]);
}

export function cores(bench) {
  return onEveryShape(bench, (shape) => [
    {
      title: 'Two cores against one: 2,000 topics, k=1000',
      priority: 2,
      leastMap: shape.leastMap,
      jobs: [1, 2].map((jobs) => job(shape, { name: `--jobs ${jobs}` }, 'topics', 1000, '--jobs', String(jobs))),
      targets: [{ of: '--jobs 2', against: '--jobs 1', must: 1.6, goal: 1.9 }],
    },
  ]);
}

function job(shape, { system = 'whippet', name }, kind, k, ...flags) {
  return runJob(shape, { system, name }, async (run) => [
    ...shape.retrieveCommand(system, await shape.index(system), k, run, shape.corpus(`${kind}.tsv`)),
    ...flags,
  ]);
}
