// Writes documents' text, in the layout that format/text-file.ts describes.
import type { FileRecord } from '../format/checked-file.ts';
import { type FileTarget, writeCheckedFile } from '../format/checked-writer.ts';
import { BLOCKS, DOCUMENT_HEAD, packBlock, SPAN_HEAD, TABLE, type TextBlock } from '../format/text-file.ts';

const BLOCK_BYTES = 32 << 10;

/** Collects documents' text in memory as compressed blocks. */
export class TextWriter {
  /** About how much memory the blocks take. */
  bytes = 0;
  private blocks: TextBlock[] = [];
  private buffer = Buffer.allocUnsafeSlow(2 * BLOCK_BYTES);
  private documents = 0;
  /** Where the current document starts and ends. */
  private start = 0;
  private end = DOCUMENT_HEAD;

  /** Adds a span of text to the current document, without its leading and trailing white space. */
  add(bytes: Uint8Array, start: number, end: number, fields: number): void {
    let [from, to] = [start, end];
    while (from < to && bytes[from] <= 32) from++;
    while (to > from && bytes[to - 1] <= 32) to--;
    if (from === to) return;
    const next = this.end + SPAN_HEAD + to - from;
    if (next + BLOCK_BYTES > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * next + BLOCK_BYTES);
    this.buffer.writeUInt16LE(fields, this.end);
    this.buffer.writeUInt32LE(to - from, this.end + 2);
    this.buffer.set(bytes.subarray(from, to), this.end + SPAN_HEAD);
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
