// Chooses the boundaries of partitions, by document or by term, when an index is built.
import { lastWhere } from '../../base/binary-search.ts';
import { InputError } from '../../base/errors.ts';
import { grouped, quoted } from '../../base/phrases.ts';
import type { Partitioning, Pruning } from '../format/manifest.ts';
import { keepsTerm } from '../pruning/settings.ts';
import type { Segment } from '../read/segment.ts';
import { mergedTerms, summedStatistics } from '../read/vocabulary.ts';
import { keptDocuments, type MergeSource } from './merge-task.ts';

export interface PartitionChoices {
  partitions?: number;
  partitionBy?: Partitioning['by'];
}

export type PartitionPlan = Pick<Partitioning, 'by' | 'count'>;

const MOST_PARTITIONS = 1024;

/** Checks the choices. When appending, any that were not given come from the existing index. */
export function resolvePartitions(choices: PartitionChoices, existing?: Partitioning): PartitionPlan | undefined {
  const { partitions: count = existing?.count, partitionBy: by = existing?.by ?? 'document' } = choices;
  if (count === undefined && choices.partitionBy) throw new InputError('--partition-by goes with --partitions N');
  if (count === undefined) return undefined;
  if (!Number.isInteger(count) || count < 1 || count > MOST_PARTITIONS)
    throw new InputError(`--partitions takes a whole number from 1 to ${grouped(MOST_PARTITIONS)}, not ${count}`);
  if (by !== 'document' && by !== 'term')
    throw new InputError(`--partition-by takes document or term, not ${quoted(by)}`);
  return { by, count };
}

/** The first documents of partitions whose sizes differ by one at most. */
export function documentStarts(documents: number, count: number): number[] {
  const filled = Math.min(count, documents);
  return Array.from({ length: filled }, (_, i) => Math.floor((i * documents) / filled));
}

/** For each partition, the parts of the sources that hold its documents. `starts` count only those that are kept. */
export function splitSources(sources: readonly MergeSource[], starts: readonly number[]): MergeSource[][] {
  const parts = starts.map((): MergeSource[] => []);
  let done = 0;
  for (const source of sources) {
    const dropped = Uint32Array.from(source.dropped).sort();
    const last = done + keptDocuments([source]);
    for (let first = 0, passed = 0; done < last; ) {
      const partition = lastWhere(starts.length, (i) => starts[i] <= done);
      const size = Math.min(last, starts[partition + 1] ?? last) - done;
      const before = passed;
      let end = first + size;
      for (; dropped[passed] < end; passed++) end++;
      parts[partition].push({ ...source, dropped: [...dropped.subarray(before, passed)], slice: { first, end } });
      [first, done] = [end, done + size];
    }
  }
  return parts;
}

/** Chooses each partition's first term, so that all have about as many postings. The effect of `keep` is ignored. */
export function termStarts(segments: readonly Segment[], count: number, pruning: Pruning = {}): string[] {
  const { champions = Number.POSITIVE_INFINITY } = pruning;
  const sizeOf = (documents: number) => (keepsTerm(pruning, documents) ? Math.min(documents, champions) : 0);
  let [postings, terms] = [0, 0];
  for (const termCursors of mergedTerms(segments)) {
    const size = sizeOf(summedStatistics(termCursors).documents);
    postings += size;
    terms += Math.sign(size);
  }
  const starts = [''];
  let held = 0;
  for (const termCursors of mergedTerms(segments)) {
    const size = sizeOf(summedStatistics(termCursors).documents);
    const remaining = count - starts.length;
    if (remaining === 0) break;
    if (size === 0) continue;
    if (held > 0 && (held * remaining >= postings || terms <= remaining)) {
      const { text, length } = termCursors[0].cursor;
      starts.push(text.toString('latin1', 0, length));
      held = 0;
    }
    [held, postings, terms] = [held + size, postings - size, terms - 1];
  }
  return starts;
}
