// Static pruning: building an index that leaves out some postings, or splits them into tiers, while keeping the
// statistics of the full collection. This file plans the passes, and task.ts runs each of them.
import { InputError } from '../../base/errors.ts';
import { type Runner, runAll } from '../../jobs/task.ts';
import type { Pruning, SegmentRecord, StoredSegment, TermRange } from '../format/manifest.ts';
import { postingsOf } from '../format/statistics.ts';
import type { MemoryPlan } from '../write/memory.ts';
import { type MergeTarget, mergeGroups, termRanges } from '../write/merge.ts';
import { keptDocuments, type MergeSource } from '../write/merge-task.ts';
import { Histogram, type ScoreRange } from './histogram.ts';
import type { PruningCutoff } from './selection.ts';
import { pruningFlags, shareOf } from './settings.ts';
import type { PruneOutput, PruneStep, PruneTask } from './task.ts';

export interface PruneJob {
  /** The full collection. */
  whole: StoredSegment[];
  pruning: Pruning;
  task: PruneTask;
  target: MergeTarget;
  memory: MemoryPlan;
  runner: Runner;
}

const POSTINGS_PER_SECOND = 10e6;

/** Makes a pruned segment of each group. The groups hold all of the collection's documents, in order. */
export async function pruneGroups(groups: readonly MergeSource[][], job: PruneJob): Promise<SegmentRecord[]> {
  const { pruning, target, memory, runner } = job;
  const cut = pruning.keep === undefined ? undefined : await findCutoff(pruning.keep, job);
  let end = 0;
  const plans = groups.map((sources) => {
    const first = end;
    end += keptDocuments(sources);
    const step: PruneStep = { kind: 'write', first, end, cut };
    return termRanges(sources, target, memory.budget).map((terms) => ({ terms, step }));
  });
  const shards = (await runSteps('pruning', plans.flat(), job)).flatMap(({ shard }) => shard ?? []);
  if (shards.every(({ postings }) => postings === 0)) throw nothingLeft(pruning);
  const bare = await mergeGroups(groups, { ...target, withoutShards: true }, memory, runner);
  return bare.flatMap((segment, i) => (segment ? { ...segment, shards: shards.splice(0, plans[i].length) } : []));
}

/**
 * Finds the last posting that --keep keeps, exactly and in little memory. The first pass makes a histogram of all
 * scores. Each later pass makes a finer histogram of the one bin that holds the cut-off, until all scores in that bin
 * are equal. A last pass finds the right posting among those ties.
 */
async function findCutoff(share: number, job: PruneJob): Promise<PruningCutoff> {
  const sources = job.whole.map((stored) => ({ ...stored, dropped: [] }));
  const ranges = termRanges(sources, job.target, job.memory.budget);
  let scores: ScoreRange | undefined;
  for (let place = 0; ; ) {
    const step: PruneStep = { kind: 'count', scores };
    const steps = ranges.map((terms) => ({ terms, step }));
    const parts = (await runSteps('ranking postings', steps, job)).map(({ bins = [] }) => bins);
    const histogram = new Histogram(scores);
    for (const part of parts) histogram.merge(part);
    const { bins } = histogram;
    if (bins.length === 0) throw nothingLeft(job.pruning);
    const total = bins.reduce((sum, { count }) => sum + count, 0);
    if (!scores) place = Math.ceil(shareOf(share, total));
    let at = 0;
    while (place > bins[at].count) place -= bins[at++].count;
    const { number, low, high } = bins[at];
    scores = { low, high };
    if (low < high) continue;
    const ties = parts.map((part) => part.find((bin) => bin.number === number)?.count ?? 0);
    let range = 0;
    while (place > ties[range]) place -= ties[range++];
    const last = { terms: ranges[range], step: { kind: 'find', score: low, place } } as const;
    const [{ cut }] = await runSteps('ranking postings', [last], job);
    if (!cut)
      throw new InputError(
        `${job.pruning.keepModel} gave a posting one score and then another. --keep needs a model whose scores are repeatable.`,
      );
    return cut;
  }
}

function runSteps(
  label: string,
  steps: { terms: TermRange; step: PruneStep }[],
  { whole, pruning, task, target, memory, runner }: PruneJob,
): Promise<PruneOutput[]> {
  const inputs = steps.map((each) => ({ ...each, whole, pruning, layout: target.layout, folder: target.folder }));
  const seconds = postingsOf(whole.map(({ segment }) => segment)) / POSTINGS_PER_SECOND;
  return runAll(runner, task, { label, inputs, seconds, concurrency: memory.concurrency });
}

function nothingLeft(pruning: Pruning): InputError {
  return new InputError(`pruning with ${pruningFlags(pruning)} leaves no term. Widen the limits on df.`);
}
