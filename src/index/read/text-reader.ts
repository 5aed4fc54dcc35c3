// Reads documents' stored text, in the layout that format/text-file.ts describes.
import { lastWhere } from '../../base/binary-search.ts';
import type { CheckedFile } from '../format/checked-file.ts';
import {
  BLOCKS,
  DOCUMENT_HEAD,
  packBlock,
  SPAN_HEAD,
  TABLE,
  type TextBlock,
  unpackBlock,
} from '../format/text-file.ts';

/** A segment's stored text. Documents count from 0 within the segment. */
export class TextReader {
  private loaded: Float64Array | undefined;
  private latest: { block: number; documents: Buffer[] } | undefined;

  constructor(readonly file: CheckedFile) {}

  /** Joins the spans of a document, or of one field, with a space within a field and a newline between fields. */
  text(document: number, field?: number): string {
    const { table } = this;
    const block = lastWhere(table.length / 2 - 1, (i) => table[2 * i] <= document);
    if (this.latest?.block !== block) this.latest = { block, documents: unpackBlock(this.packed(block)) };
    const bytes = this.latest.documents[document - table[2 * block]];
    let [text, previous] = ['', 0];
    for (let at = DOCUMENT_HEAD, end = 0; at < bytes.length; at = end) {
      const fields = bytes.readUInt16LE(at);
      end = at + SPAN_HEAD + bytes.readUInt32LE(at + 2);
      if (field !== undefined && (fields & (1 << field)) === 0) continue;
      text += (text && (fields === previous ? ' ' : '\n')) + bytes.toString('utf8', at + SPAN_HEAD, end);
      previous = fields;
    }
    return text;
  }

  /** Yields the blocks of a range of documents without the dropped ones. Only changed blocks are compressed again. */
  *blocks(dropped: readonly number[], slice: { first: number; end: number }): Generator<TextBlock> {
    const { table } = this;
    const unwanted = Uint32Array.from(dropped).sort();
    for (let block = 0, next = 0; 2 * block + 2 < table.length; block++) {
      const [first, end] = [table[2 * block], table[2 * block + 2]];
      if (end <= slice.first || first >= slice.end) continue;
      const lost = new Set<number>();
      for (let document = first; document < slice.first; document++) lost.add(document - first);
      for (let document = slice.end; document < end; document++) lost.add(document - first);
      while (unwanted[next] < end) lost.add(unwanted[next++] - first);
      if (lost.size === 0) yield { documents: end - first, packed: this.packed(block) };
      else if (lost.size < end - first) {
        const kept = unpackBlock(this.packed(block)).filter((_, i) => !lost.has(i));
        yield packBlock(kept.length, Buffer.concat(kept));
      }
    }
  }

  private get table(): Float64Array {
    this.loaded ??= new Float64Array(this.file.read(TABLE).buffer);
    return this.loaded;
  }

  private packed(block: number): Buffer {
    const start = this.table[2 * block + 1];
    return this.file.read(BLOCKS, start, this.table[2 * block + 3] - start);
  }
}
