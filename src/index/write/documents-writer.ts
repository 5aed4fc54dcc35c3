// Writes a segment's file of docnos and lengths, in the sections that format/sections.ts lists.
import { MAX_DOCNO_BYTES } from '../../formats/documents/sink.ts';
import { type FileTarget, writeCheckedFile } from '../format/checked-writer.ts';
import { PAGE_DOCNOS, packDocnos } from '../format/docno-page.ts';
import type { SegmentRecord } from '../format/manifest.ts';
import { DOCNOS, LENGTHS, PAGE_STARTS } from '../format/sections.ts';

/** Collects the docnos and lengths of a segment's documents in memory until they are written. */
export class DocumentsWriter {
  count = 0;
  /** About how much memory the documents take. */
  bytes = 0;
  /** The documents' lengths, then each field's. */
  private columns: Uint32Array[];
  private readonly pages: Buffer[] = [];
  private readonly docnos = Buffer.allocUnsafeSlow(PAGE_DOCNOS * MAX_DOCNO_BYTES);
  private readonly starts = new Uint32Array(PAGE_DOCNOS + 1);

  constructor(fields: number, capacity = PAGE_DOCNOS) {
    this.columns = Array.from({ length: 1 + fields }, () => new Uint32Array(capacity));
  }

  get lengths(): Uint32Array {
    return this.columns[0].subarray(0, this.count);
  }

  /** `lengths` holds the document's length and then each field's. */
  add(docno: Uint8Array, start: number, end: number, lengths: Uint32Array): void {
    if (this.count === this.columns[0].length) this.grow();
    for (let column = 0; column < lengths.length; column++) this.columns[column][this.count] = lengths[column];
    const slot = this.count++ % PAGE_DOCNOS;
    let at = this.starts[slot];
    for (let from = start; from < end; from++) this.docnos[at++] = docno[from];
    this.starts[slot + 1] = at;
    if (slot === PAGE_DOCNOS - 1) this.closePage(PAGE_DOCNOS);
  }

  write(target: FileTarget): Omit<SegmentRecord, 'shards'> {
    if (this.count % PAGE_DOCNOS > 0) this.closePage(this.count % PAGE_DOCNOS);
    const totals: number[] = [];
    const file = writeCheckedFile(target, LENGTHS + this.columns.length, (write) => {
      const pageStarts = new Float64Array(this.pages.length + 1);
      for (const [i, page] of this.pages.entries()) {
        write(DOCNOS, page);
        pageStarts[i + 1] = pageStarts[i] + page.length;
      }
      write(PAGE_STARTS, new Uint8Array(pageStarts.buffer));
      for (const [i, column] of this.columns.entries()) {
        const { total, bytes } = narrow(column.subarray(0, this.count));
        totals.push(total);
        write(LENGTHS + i, bytes);
      }
    });
    return { documents: this.count, tokens: totals[0], fieldTokens: totals.slice(1), file };
  }

  private closePage(count: number): void {
    const page = packDocnos(this.docnos, this.starts, count);
    this.pages.push(page);
    this.bytes += page.length + count * this.columns.length * 12;
  }

  private grow(): void {
    this.columns = this.columns.map((column) => {
      const larger = new Uint32Array(Math.max(PAGE_DOCNOS, 2 * column.length));
      larger.set(column);
      return larger;
    });
  }
}

/** Returns a column's sum, and its values as integers of 1, 2 or 4 bytes, whichever is the smallest that fits. */
function narrow(column: Uint32Array): { total: number; bytes: Uint8Array } {
  let total = 0;
  let bits = 0;
  for (let i = 0; i < column.length; i++) {
    total += column[i];
    bits |= column[i];
  }
  const values = bits >>> 16 ? column : bits >>> 8 ? new Uint16Array(column) : new Uint8Array(column);
  return { total, bytes: new Uint8Array(values.buffer, values.byteOffset, values.byteLength) };
}
