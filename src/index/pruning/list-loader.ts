// Decodes posting lists into the indexing kernel's memory, where pruning marks the postings to keep.
import type { CheckedFile } from '../format/checked-file.ts';
import { POSITIONS, POSTINGS } from '../format/sections.ts';
import type { SegmentTerms } from '../read/vocabulary.ts';
import type { IndexingKernel } from '../write/indexing-kernel.ts';

/** A term's postings, decoded in the kernel's memory. The arrays are valid until the kernel next allocates. */
export interface LoadedList {
  documents: Uint32Array;
  frequencies: Uint32Array;
  lengths: Uint32Array;
  /** For each posting, its tier from 1, or 0 once it is pruned. */
  marks: Uint8Array;
  /** The address of the encoded positions in the kernel's memory. */
  positions: number;
}

const READ_AHEAD_BYTES = 1 << 16;

/** Loads one term's list after another, in the order in which they lie on disk. */
export class ListLoader {
  private readonly buffers = new Map<SegmentTerms, ReadAhead[]>();

  constructor(
    private readonly kernel: IndexingKernel,
    private readonly withPositions: boolean,
  ) {}

  /** Joins a term's lists from several segments. The caller must release the kernel memory that this allocates. */
  load(termCursors: readonly SegmentTerms[]): LoadedList {
    const { kernel } = this;
    const { allocate, decodeList } = kernel.exports;
    const fields = termCursors[0].cursor.fieldFrequencies.length;
    let [count, positionBytes] = [0, 0];
    for (const { cursor } of termCursors) {
      count += cursor.documents;
      if (this.withPositions) positionBytes += cursor.positionsEnd - cursor.positionsStart;
    }
    const columns = allocate(4 * count * (3 + fields) + count + positionBytes);
    const lengthsAt = columns + 4 * count * (2 + fields);
    const positions = lengthsAt + 5 * count;
    let [done, positionsEnd] = [0, positions];
    for (const termCursor of termCursors) {
      const { cursor, segment, file } = termCursor;
      const [postings, places] = this.buffersOf(termCursor);
      const source = kernel.put(postings.read(file, cursor.postingsStart, cursor.postingsEnd));
      decodeList(source, cursor.documents, segment.base, fields, columns + 4 * done, 4 * count);
      done += cursor.documents;
      if (!this.withPositions) continue;
      kernel.bytes.set(places.read(file, cursor.positionsStart, cursor.positionsEnd), positionsEnd);
      positionsEnd += cursor.positionsEnd - cursor.positionsStart;
    }
    const { buffer } = kernel.bytes;
    const [documents, lengths] = [new Uint32Array(buffer, columns, count), new Uint32Array(buffer, lengthsAt, count)];
    let i = 0;
    for (const { cursor, segment } of termCursors) {
      const own = segment.documents.lengths();
      for (const end = i + cursor.documents; i < end; i++) lengths[i] = own[documents[i] - segment.base];
    }
    const frequencies = new Uint32Array(buffer, columns + 4 * count, count);
    const marks = new Uint8Array(buffer, lengthsAt + 4 * count, count).fill(1);
    return { documents, frequencies, lengths, marks, positions };
  }

  private buffersOf(termCursor: SegmentTerms): ReadAhead[] {
    let buffers = this.buffers.get(termCursor);
    if (!buffers) {
      buffers = [new ReadAhead(POSTINGS), new ReadAhead(POSITIONS)];
      this.buffers.set(termCursor, buffers);
    }
    return buffers;
  }
}

/** Reads ahead in one section of a file, because most lists are too short to be worth a read each. */
class ReadAhead {
  private file: CheckedFile | undefined;
  private start = 0;
  private bytes: Uint8Array = new Uint8Array(0);

  constructor(private readonly section: number) {}

  read(file: CheckedFile, start: number, end: number): Uint8Array {
    if (file !== this.file || end > this.start + this.bytes.length) {
      const last = Math.min(Math.max(end, start + READ_AHEAD_BYTES), file.record.sections[this.section]);
      [this.file, this.start, this.bytes] = [file, start, file.read(this.section, start, last - start)];
    }
    return this.bytes.subarray(start - this.start, end - this.start);
  }
}
