// The time of a warm query on one core, beside the peers'. On passages whippet also meets a second copy of itself.
import { onEveryShape } from '../shapes.mjs';
import { warmJob, whippetServer } from '../warm.mjs';

const TOPICS = { latency10: ['topics.tsv', 10], latency1000: ['topics.tsv', 1000] };
const DESCRIPTIONS = { described10: ['descriptions.tsv', 10], described1000: ['descriptions.tsv', 1000] };
const CONTROL = 'itself';

export function latency(bench) {
  return onEveryShape(bench, (shape) => {
    const cases = shape.name === 'news' ? { ...TOPICS, ...DESCRIPTIONS } : TOPICS;
    const whippet = (name) =>
      warmJob(shape, { system: 'whippet', name }, cases, async () =>
        whippetServer(shape, await shape.index('whippet'), 'BM25'),
      );
    const peer = (system) =>
      warmJob(shape, { system }, cases, async () => shape.command(system, 'warm', await shape.index(system)));
    const jobs = [whippet('whippet'), peer('lucene'), peer('pisa')];
    const targets = Object.entries(cases).flatMap(([figure, [, k]]) => targetsAt(figure, k));
    if (shape.name === 'passages') {
      jobs.push(peer('tantivy'), peer('bm25s'), whippet(CONTROL));
      targets.push(...Object.keys(cases).map((figure) => ({ figure, against: CONTROL })));
    }
    return [{ title: 'A warm query on one core', priority: 1, jobs, targets }];
  });
}

function targetsAt(figure, k) {
  const headline = figure in TOPICS ? `A warm query on one core, k=${k}` : undefined;
  if (k === 1000) return [{ figure, headline, must: 1.3, goal: 3 }];
  return [
    { figure, against: 'lucene', must: 1 },
    { figure, headline, goal: 2 },
  ];
}
