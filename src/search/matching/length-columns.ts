// Keeps an index's document lengths in the search kernel's memory. A segment's are read when they are first needed.
import { LENGTHS } from '../../index/format/sections.ts';
import type { Segment } from '../../index/read/segment.ts';
import type { SearchHost } from '../../kernels/search/host.ts';

/** The size of the kernel's LengthColumn. */
const COLUMN_BYTES = 16;
/** V8 switches to optimised code only between calls, so a long loop is divided among many. */
const DOCUMENTS_AT_ONCE = 1 << 14;

/** Column 0 has the lengths of whole documents, and the fields' follow. Each runs on across the segments. */
export class LengthColumns {
  private readonly first: number;
  private readonly columns: { address: number; bytesEach: number; loaded: Set<Segment>; classified: Set<Segment> }[] =
    [];

  constructor(
    private readonly kernel: SearchHost,
    private readonly segments: readonly Segment[],
    private readonly documents: number,
    private readonly fields: number,
  ) {
    this.first = kernel.exports.allocate((1 + fields) * COLUMN_BYTES);
    this.addColumn();
  }

  /** Makes room for the fields' lengths and for length classes, which only the bounded search uses. */
  extend(): void {
    while (this.columns.length <= this.fields) this.addColumn();
    for (const column of this.columns.keys()) this.kernel.exports.openClasses(this.description(column), this.documents);
  }

  /** The address of the kernel's description of a column, which those of later columns follow. */
  description(column: number): number {
    return this.first + column * COLUMN_BYTES;
  }

  /** Makes sure that a segment's part of a column is in memory, and returns where it starts. */
  load(segment: Segment, column: number): { address: number; bytesEach: number } {
    const { address: start, bytesEach, loaded } = this.columns[column];
    const address = start + segment.base * bytesEach;
    if (!loaded.has(segment)) {
      const { documents } = segment;
      const { bytes } = this.kernel;
      if (storedWidth(segment, column) === bytesEach)
        documents.file.readInto(LENGTHS + column, 0, documents.count * bytesEach, bytes, address);
      else
        new (bytesEach === 2 ? Uint16Array : Uint32Array)(this.kernel.exports.memory.buffer, address).set(
          documents.readLengths(column - 1),
        );
      loaded.add(segment);
    }
    return { address, bytesEach };
  }

  /** Like `load`, and also makes sure that the segment's length classes have been worked out. */
  classify(segment: Segment, column: number): void {
    const { classified } = this.columns[column];
    if (classified.has(segment)) return;
    this.load(segment, column);
    const end = segment.base + segment.documents.count;
    for (let first = segment.base; first < end; first += DOCUMENTS_AT_ONCE)
      this.kernel.exports.classifyLengths(this.description(column), first, Math.min(DOCUMENTS_AT_ONCE, end - first));
    classified.add(segment);
  }

  private addColumn(): void {
    const column = this.columns.length;
    const bytesEach = this.segments.reduce((most, segment) => Math.max(most, storedWidth(segment, column)), 1);
    const address = this.kernel.exports.openLengthColumn(this.description(column), this.documents, bytesEach);
    this.columns.push({ address, bytesEach, loaded: new Set(), classified: new Set() });
  }
}

function storedWidth({ documents }: Segment, column: number): number {
  return documents.count > 0 ? documents.file.record.sections[LENGTHS + column] / documents.count : 1;
}
