// Works out from the manifest which files belong to each partition of an index.
import { lastWhere } from '../../base/binary-search.ts';
import type { Contents, SegmentRecord } from './manifest.ts';

/** A partition's files: a range of segments, or a range of every segment's shards. */
export interface Partition {
  /** The number of its first document in the whole index. */
  base: number;
  segments: SegmentRecord[];
}

/** An index's partitions, less those that are empty because there are too few documents or terms. */
export function partitionsOf({ partitioning, segments }: Contents): Partition[] {
  if (!partitioning) return [{ base: 0, segments }];
  if (partitioning.by === 'term') {
    return partitioning.starts.map((start, i, starts) => {
      const isOwn = (from: string) => from >= start && (i + 1 === starts.length || from < starts[i + 1]);
      const own = segments.map((each) => ({ ...each, shards: each.shards.filter(({ from }) => isOwn(from)) }));
      return { base: 0, segments: own };
    });
  }
  const partitions = partitioning.starts.map((base): Partition => ({ base, segments: [] }));
  let first = 0;
  for (const segment of segments) {
    partitions[lastWhere(partitions.length, (i) => partitions[i].base <= first)].segments.push(segment);
    first += segment.documents;
  }
  return partitions;
}
