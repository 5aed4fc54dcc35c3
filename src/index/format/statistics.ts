// Collection statistics, summed from the manifest's records of segments.
import type { Contents, SegmentRecord } from './manifest.ts';

export interface CollectionStatistics {
  documents: number;
  tokens: number;
  averageLength: number;
  fields: { name: string; tokens: number; averageLength: number }[];
}

export function statisticsOf({ segments, fields }: Pick<Contents, 'segments' | 'fields'>): CollectionStatistics {
  const documents = segments.reduce((sum, segment) => sum + segment.documents, 0);
  const sized = (tokens: number) => ({ tokens, averageLength: tokens / documents });
  return {
    documents,
    ...sized(segments.reduce((sum, segment) => sum + segment.tokens, 0)),
    fields: fields.map((name, i) => ({
      name,
      ...sized(segments.reduce((sum, each) => sum + each.fieldTokens[i], 0)),
    })),
  };
}

/** How many postings the segments store. */
export function postingsOf(segments: readonly SegmentRecord[]): number {
  return segments.flatMap(({ shards }) => shards).reduce((sum, shard) => sum + shard.postings, 0);
}
