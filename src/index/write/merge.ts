// Plans merges: which sources form each segment, and how its terms are divided into shards. Each file of a merged
// segment is written by a task of its own, so that one merge can use many cores.
import { type Runner, runAll } from '../../jobs/task.ts';
import { storedBytes } from '../format/checked-file.ts';
import {
  filesOf,
  type IndexLayout,
  MOST_DOCUMENTS,
  MOST_TOKENS,
  type SegmentRecord,
  type TermRange,
} from '../format/manifest.ts';
import { LEXICON, POSITIONS, POSTINGS } from '../format/sections.ts';
import { Segment } from '../read/segment.ts';
import type { MemoryPlan } from './memory.ts';
import { keptDocuments, type MergeInput, type MergeSource, mergeTask } from './merge-task.ts';

/** The most sources that are merged into one segment. */
const MOST_SOURCES = 512;
/** A segment has about this many shards, as far as the limits on a shard's size below allow. */
const SHARDS = 8;
const LEAST_SHARD_BYTES = 1 << 20;
const MOST_SHARD_BYTES = 64 << 20;
/** About how many terms are sampled for each boundary between shards. */
const SAMPLES = 64;
const BYTES_PER_SECOND = 80e6;

/** Where merged segments go. */
export interface MergeTarget {
  folder: string;
  layout: IndexLayout;
  /** Terms at which a shard must start. */
  termStarts?: readonly string[];
  /** Set by a caller that writes the shards itself, as pruning does. */
  withoutShards?: boolean;
}

/** Gathers consecutive sources into groups, each of which can become one segment within the memory given. */
export function groupSources(sources: readonly MergeSource[], budget: number): MergeSource[][] {
  const groups: MergeSource[][] = [];
  let [documents, tokens, bytes] = [0, 0, 0];
  for (const source of sources) {
    const { segment } = source;
    const ownBytes = storedBytes(segment.file) + 8 * segment.documents * (1 + segment.fieldTokens.length);
    const ownTokens = segment.weights?.mostFrequency ?? segment.tokens;
    [documents, tokens, bytes] = [documents + segment.documents, tokens + ownTokens, bytes + ownBytes];
    const group = groups.at(-1);
    if (
      group &&
      group.length < MOST_SOURCES &&
      documents <= MOST_DOCUMENTS &&
      tokens <= MOST_TOKENS &&
      bytes <= budget / 2
    ) {
      group.push(source);
    } else {
      groups.push([source]);
      [documents, tokens, bytes] = [segment.documents, ownTokens, ownBytes];
    }
  }
  return groups;
}

/** Merges each group into a segment. The result is undefined for a group that keeps no document. */
export async function mergeGroups(
  groups: readonly MergeSource[][],
  target: MergeTarget,
  memory: MemoryPlan,
  runner: Runner,
): Promise<(SegmentRecord | undefined)[]> {
  const { folder, layout } = target;
  const plans = groups.map((sources): MergeInput[] => {
    if (keptDocuments(sources) === 0) return [];
    const shards = target.withoutShards ? [] : termRanges(sources, target, memory.budget);
    const parts: MergeInput['part'][] = layout.storeText ? ['documents', ...shards, 'text'] : ['documents', ...shards];
    return parts.map((part) => ({ sources, layout, folder, part }));
  });
  const bytes = filesOf(groups.flat().map(({ segment }) => segment)).reduce((sum, file) => sum + storedBytes(file), 0);
  const job = {
    label: 'merging',
    inputs: plans.flat(),
    seconds: bytes / BYTES_PER_SECOND,
    concurrency: memory.concurrency,
  };
  const outputs = await runAll(runner, mergeTask, job);
  return plans.map((plan) => {
    const [documents, ...rest] = outputs.splice(0, plan.length);
    if (!documents || !('documents' in documents)) return undefined;
    const text = layout.storeText ? rest.pop()?.file : undefined;
    return { ...documents, shards: rest.filter((shard) => 'from' in shard), text };
  });
}

/** Cuts the vocabulary into ranges with about equal bytes of postings, judged from a sample of each source's terms. */
export function termRanges(
  sources: readonly MergeSource[],
  { layout, termStarts = [] }: MergeTarget,
  budget: number,
): TermRange[] {
  const files = sources.flatMap(({ segment }) => segment.shards.map(({ file }) => storedBytes(file)));
  const total = files.reduce((sum, bytes) => sum + bytes, 0);
  const share = keptDocuments(sources) / sources.reduce((sum, { segment }) => sum + segment.documents, 0);
  const size = Math.min(Math.max(total / SHARDS, LEAST_SHARD_BYTES / share), MOST_SHARD_BYTES, budget / 4);
  const count = Math.ceil(total / size);
  const samples =
    count > 1
      ? sources.flatMap((source) => sampleTerms(source, layout, size / SAMPLES / Math.sqrt(sources.length)))
      : [];
  samples.sort((a, b) => (a.term < b.term ? -1 : Number(a.term > b.term)));
  const starts = [''];
  let bytes = 0;
  for (const sample of samples) {
    if (bytes >= (total / count) * starts.length && sample.term !== starts.at(-1)) starts.push(sample.term);
    bytes += sample.bytes;
  }
  return [...new Set([...starts, ...termStarts])].sort().map((from, i, all) => ({ from, to: all[i + 1] ?? '' }));
}

/** Samples terms about `step` bytes apart, each with the number of bytes up to the next sample. */
function sampleTerms(source: MergeSource, layout: IndexLayout, step: number): { term: string; bytes: number }[] {
  const segment = new Segment(source.folder, source.segment, layout, 0);
  const samples: { term: string; bytes: number }[] = [];
  for (const shard of segment.shards) {
    const offset = (group: number) =>
      shard.offset(group, POSTINGS) + shard.offset(group, POSITIONS) + shard.offset(group, LEXICON);
    for (let first = 0, end = 1; end <= shard.groupCount; end++) {
      const bytes = offset(end) - offset(first);
      if (bytes < step && end < shard.groupCount) continue;
      samples.push({ term: shard.head(first).toString('latin1'), bytes });
      first = end;
    }
  }
  segment.close();
  return samples;
}
