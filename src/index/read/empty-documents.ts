// Counts the documents that have no terms, which no query can find.
import type { Contents } from '../format/manifest.ts';
import { openSegments, type Segment } from './segment.ts';

export function countEmptyDocuments(segments: readonly Segment[]): number {
  let count = 0;
  for (const { documents } of segments) {
    const lengths = documents.lengths();
    for (let at = lengths.indexOf(0); at >= 0; at = lengths.indexOf(0, at + 1)) count++;
  }
  return count;
}

/** The same count for an index that is not open. */
export function countEmptyDocumentsIn(folder: string, contents: Contents): number {
  const stored = contents.segments.map((segment) => ({ folder, segment }));
  const segments = openSegments(stored, contents);
  try {
    return countEmptyDocuments(segments);
  } finally {
    for (const segment of segments) segment.close();
  }
}
