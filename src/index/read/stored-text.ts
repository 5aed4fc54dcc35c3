// A segment's text file has two sections:
//
//   blocks: raw DEFLATE streams of whole documents, about 32 KB each before compression
//   table:  for each block and then for the end, f64 first document | f64 offset
//
// A document is u32 bytes | stretches, and a stretch is u16 mask of fields | u32 bytes | UTF-8.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { CheckedFile, FileRecord } from '../format/checked-file.ts';
import { type FileTarget, writeCheckedFile } from '../format/checked-writer.ts';
import { lastWhere } from './lexicon.ts';

const BLOCKS = 0;
const TABLE = 1;
const BLOCK_BYTES = 32 << 10;
const DOCUMENT_HEAD = 4;
const STRETCH_HEAD = 6;
const LEVEL = 2;

export interface TextBlock {
  documents: number;
  packed: Uint8Array;
}

/** Gathers documents' text as compressed blocks. */
export class TextWriter {
  /** About how much memory the blocks take. */
  bytes = 0;
  private blocks: TextBlock[] = [];
  private buffer = Buffer.allocUnsafeSlow(2 * BLOCK_BYTES);
  private documents = 0;
  /** Where the current document starts and ends. */
  private start = 0;
  private end = DOCUMENT_HEAD;

  add(bytes: Uint8Array, start: number, end: number, fields: number): void {
    let [from, to] = [start, end];
    while (from < to && bytes[from] <= 32) from++;
    while (to > from && bytes[to - 1] <= 32) to--;
    if (from === to) return;
    const next = this.end + STRETCH_HEAD + to - from;
    if (next + BLOCK_BYTES > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * next + BLOCK_BYTES);
    this.buffer.writeUInt16LE(fields, this.end);
    this.buffer.writeUInt32LE(to - from, this.end + 2);
    this.buffer.set(bytes.subarray(from, to), this.end + STRETCH_HEAD);
    this.end = next;
  }

  finish(): void {
    this.buffer.writeUInt32LE(this.end - this.start - DOCUMENT_HEAD, this.start);
    this.documents++;
    this.start = this.end;
    if (this.start >= BLOCK_BYTES) this.closeBlock();
    this.discard();
  }

  discard(): void {
    this.end = this.start + DOCUMENT_HEAD;
  }

  /** Writes the finished documents, and starts afresh. */
  write(target: FileTarget): FileRecord {
    if (this.documents > 0) this.closeBlock();
    const { blocks } = this;
    [this.blocks, this.bytes] = [[], 0];
    this.discard();
    return writeTextFile(target, blocks);
  }

  private closeBlock(): void {
    const block = packBlock(this.documents, this.buffer.subarray(0, this.start));
    this.blocks.push(block);
    this.bytes += block.packed.length;
    this.documents = this.start = 0;
  }
}

export function writeTextFile(target: FileTarget, blocks: Iterable<TextBlock>): FileRecord {
  return writeCheckedFile(target, TABLE + 1, (write) => {
    const table = [0, 0];
    for (const { documents, packed } of blocks) {
      write(BLOCKS, packed);
      table.push(table[table.length - 2] + documents, table[table.length - 1] + packed.length);
    }
    write(TABLE, new Uint8Array(new Float64Array(table).buffer));
  });
}

/** A segment's stored text. Documents count from 0 within the segment. */
export class TextReader {
  private loaded: Float64Array | undefined;
  private latest: { block: number; documents: Buffer[] } | undefined;

  constructor(readonly file: CheckedFile) {}

  /** A space stands where markup or the end of a value parted the text, and a line end where the field changes. */
  text(document: number, field?: number): string {
    const { table } = this;
    const block = lastWhere(table.length / 2 - 1, (i) => table[2 * i] <= document);
    if (this.latest?.block !== block) this.latest = { block, documents: unpackBlock(this.packed(block)) };
    const bytes = this.latest.documents[document - table[2 * block]];
    let [text, previous] = ['', 0];
    for (let at = DOCUMENT_HEAD, end = 0; at < bytes.length; at = end) {
      const fields = bytes.readUInt16LE(at);
      end = at + STRETCH_HEAD + bytes.readUInt32LE(at + 2);
      if (field !== undefined && (fields & (1 << field)) === 0) continue;
      text += (text && (fields === previous ? ' ' : '\n')) + bytes.toString('utf8', at + STRETCH_HEAD, end);
      previous = fields;
    }
    return text;
  }

  /** The blocks of a range of documents, less some. Only a block that loses one is compressed again. */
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

function packBlock(documents: number, bytes: Buffer): TextBlock {
  // The copy frees the rest of zlib's buffer.
  return { documents, packed: new Uint8Array(deflateRawSync(bytes, { level: LEVEL })) };
}

function unpackBlock(packed: Buffer): Buffer[] {
  const bytes = inflateRawSync(packed);
  const documents: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += documents[documents.length - 1].length)
    documents.push(bytes.subarray(at, at + DOCUMENT_HEAD + bytes.readUInt32LE(at)));
  return documents;
}
