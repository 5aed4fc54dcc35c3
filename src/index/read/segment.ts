// Opens the files of a segment, and finds the segment that holds a document.
import { lastWhere } from '../../base/binary-search.ts';
import { CheckedFile } from '../format/checked-file.ts';
import type { IndexLayout, SegmentRecord, StoredSegment } from '../format/manifest.ts';
import { DocumentsReader } from './documents-reader.ts';
import { compareBytes } from './lexicon.ts';
import { Shard, type ShardEntry } from './shard.ts';
import { TextReader } from './text-reader.ts';

/** An open segment. Its documents are numbered from `base` in the whole index. */
export class Segment {
  readonly documents: DocumentsReader;
  readonly shards: Shard[];
  readonly text: TextReader | undefined;

  constructor(
    folder: string,
    readonly record: SegmentRecord,
    readonly layout: IndexLayout,
    readonly base: number,
  ) {
    this.documents = new DocumentsReader(new CheckedFile(folder, record.file), record.documents);
    this.shards = record.shards.map((shard) => new Shard(folder, shard, layout));
    this.text = record.text && new TextReader(new CheckedFile(folder, record.text));
  }

  get files(): CheckedFile[] {
    return [this.documents.file, ...this.shards.map((shard) => shard.file), ...(this.text ? [this.text.file] : [])];
  }

  find(term: Uint8Array): ShardEntry | undefined {
    return this.shards[this.shardOf(term)]?.find(term);
  }

  /** The shard that would hold a term, or -1 when the term comes before them all. */
  shardOf(term: Uint8Array): number {
    const { shards } = this;
    return lastWhere(shards.length, (i) => compareBytes(term, 0, term.length, shards[i].from) >= 0);
  }

  close(): void {
    for (const file of this.files) file.close();
  }
}

/** Opens consecutive segments, and numbers their documents consecutively from 0. */
export function openSegments(stored: readonly StoredSegment[], layout: IndexLayout): Segment[] {
  let base = 0;
  return stored.map(({ folder, segment }) => {
    base += segment.documents;
    return new Segment(folder, segment, layout, base - segment.documents);
  });
}

/** The segment that holds a document. */
export function segmentOf(segments: readonly Segment[], document: number): Segment {
  return segments.length === 1
    ? segments[0]
    : segments[lastWhere(segments.length, (i) => segments[i].base <= document)];
}

export function docnoOf(segments: readonly Segment[], document: number): string {
  const segment = segmentOf(segments, document);
  return segment.documents.docno(document - segment.base);
}
