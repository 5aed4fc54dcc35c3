// Turns spill segments, or the segments of other indexes, into an index's final segments, by merging, partitioning and
// pruning them.
import type { Runner } from '../../jobs/task.ts';
import type { Contents, IndexLayout, Partitioning, Pruning, StoredSegment } from '../format/manifest.ts';
import { postingsOf } from '../format/statistics.ts';
import type { PruneTask } from '../pruning/task.ts';
import { openSegments, type Segment } from '../read/segment.ts';
import { countTerms } from '../read/vocabulary.ts';
import type { MemoryPlan } from './memory.ts';
import { groupSources, type MergeTarget, mergeGroups } from './merge.ts';
import { keptDocuments, type MergeSource } from './merge-task.ts';
import { documentStarts, type PartitionPlan, splitSources, termStarts } from './partitioning.ts';

export interface Arrangement {
  /** The segments of the index that is appended to. */
  old: MergeSource[];
  /** The segments that are being added. */
  fresh: MergeSource[];
  /** Whether the fresh sources are spill segments, and not the segments of other indexes. */
  areSpills: boolean;
  partitions?: PartitionPlan;
  pruning?: Pruning;
  /** The pruning task to use when pruning needs a weighting model. */
  task?: PruneTask;
  target: MergeTarget;
  memory: MemoryPlan;
  runner: Runner;
}

type Arranged = Pick<Contents, 'segments' | 'terms' | 'partitioning' | 'pruning' | 'unpruned'>;

export async function arrangeSegments(arrangement: Arrangement): Promise<Arranged> {
  const { old, fresh, areSpills, partitions, pruning, memory, runner } = arrangement;
  const { layout, folder } = arrangement.target;
  if (!partitions && !pruning) return contentsOf(await mergeOnly(arrangement), layout);

  let sources = [...old, ...fresh];
  // Pruning and partitioning by term need the statistics of the kept documents, so these are merged first.
  const needsStatistics = pruning !== undefined || partitions?.by === 'term';
  if (needsStatistics && (areSpills || sources.some(({ dropped }) => dropped.length > 0)))
    sources = (await mergeOnly(arrangement)).map((stored) => ({ ...stored, dropped: [] }));
  const partitioning = partitions && placePartitions(sources, partitions, layout, pruning);
  const parts = partitioning?.by === 'document' ? splitSources(sources, partitioning.starts) : [sources];
  const groups = parts.flatMap((part) => groupSources(part, memory.budget));
  const target = { folder, layout, termStarts: partitioning?.by === 'term' ? partitioning.starts : [] };
  if (!pruning) {
    const merged = await mergeGroups(groups, target, memory, runner);
    const stored = merged.flatMap((segment) => (segment ? { folder, segment } : []));
    return { ...contentsOf(stored, layout), partitioning };
  }
  const [{ pruneGroups }, { pruneTask }] = await Promise.all([
    import('../pruning/prune.ts'),
    import('../pruning/task.ts'),
  ]);
  const { task = pruneTask } = arrangement;
  const pruned = await pruneGroups(groups, { whole: sources, pruning, task, target, memory, runner });
  const stored = pruned.map((segment) => ({ folder, segment }));
  const { terms, segments } = contentsOf(sources, layout);
  const unpruned = { terms, postings: postingsOf(segments) };
  return { ...contentsOf(stored, { ...layout, pruning }), partitioning, pruning, unpruned };
}

/** Merges without partitioning or pruning. An existing segment is rewritten only if it loses a document. */
async function mergeOnly({ old, fresh, target, memory, runner }: Arrangement): Promise<StoredSegment[]> {
  const changed = old.filter((source) => source.dropped.length > 0).map((source) => [source]);
  const merged = await mergeGroups([...changed, ...groupSources(fresh, memory.budget)], target, memory, runner);
  const made = merged.map((segment) => segment && { folder: target.folder, segment });
  const kept = old.map((source) => (source.dropped.length > 0 ? made.shift() : source));
  return [...kept, ...made].filter((source) => source !== undefined);
}

function placePartitions(
  sources: MergeSource[],
  { by, count }: PartitionPlan,
  layout: IndexLayout,
  pruning: Pruning | undefined,
): Partitioning {
  if (by === 'document') return { by, count, starts: documentStarts(keptDocuments(sources), count) };
  return { by, count, starts: withSegments(sources, layout, (segments) => termStarts(segments, count, pruning)) };
}

function contentsOf(stored: StoredSegment[], layout: IndexLayout): Arranged {
  return { terms: withSegments(stored, layout, countTerms), segments: stored.map(({ segment }) => segment) };
}

function withSegments<T>(stored: StoredSegment[], layout: IndexLayout, read: (segments: Segment[]) => T): T {
  const segments = openSegments(stored, layout);
  try {
    return read(segments);
  } finally {
    for (const segment of segments) segment.close();
  }
}
