// Keeps a CIFF file's posting lists in a scratch file during an import. The lists may come in any order of terms, and
// they come before the documents' lengths, so they cannot be indexed as they are read.
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { type CiffList, decodeList } from '../../formats/ciff/messages.ts';

const BUFFER_BYTES = 1 << 20;

export class ListSpool {
  private readonly descriptor: number;
  /** Each term's bytes as a Latin-1 string, so that strings compare in byte order. */
  private readonly terms: string[] = [];
  private readonly starts = [0];
  private order: Uint32Array = new Uint32Array(0);
  private buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  /** The range of the file's bytes that the buffer holds. */
  private from = 0;
  private to = 0;

  constructor(path: string) {
    this.descriptor = openSync(path, 'wx+');
  }

  add(term: Uint8Array, message: Uint8Array): void {
    if (this.to - this.from + message.length > BUFFER_BYTES) this.flush();
    if (message.length > this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(message.length);
    this.buffer.set(message, this.to - this.from);
    this.to += message.length;
    this.terms.push(Buffer.from(term.buffer, term.byteOffset, term.length).toString('latin1'));
    this.starts.push(this.to);
  }

  /** Ends the writing and sorts the terms. Returns a term that has two lists, if there is one. */
  seal(): string | undefined {
    const { terms } = this;
    this.flush();
    this.order = Uint32Array.from(terms.keys()).sort((a, b) =>
      terms[a] < terms[b] ? -1 : Number(terms[a] > terms[b]),
    );
    const twice = this.order.find((list, i) => i > 0 && terms[list] === terms[this.order[i - 1]]);
    return twice === undefined ? undefined : Buffer.from(terms[twice], 'latin1').toString();
  }

  /** Yields the lists in the byte order of their terms. Each is valid only until the next is read. */
  *lists(documents: number): Generator<CiffList> {
    for (const list of this.order) {
      const [start, end] = [this.starts[list], this.starts[list + 1]];
      // Reading ahead helps only while the lists lie in the file in sorted order.
      if (start < this.from || end > this.to)
        this.load(start, start <= this.to && start >= this.from ? Math.max(end, start + BUFFER_BYTES) : end);
      yield decodeList(this.buffer.subarray(start - this.from, end - this.from), documents);
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private flush(): void {
    writeFileSync(this.descriptor, this.buffer.subarray(0, this.to - this.from));
    this.from = this.to;
  }

  private load(start: number, end: number): void {
    const last = Math.min(end, this.starts[this.starts.length - 1]);
    for (this.from = this.to = start; this.to < last; ) {
      const size = readSync(this.descriptor, this.buffer, this.to - start, last - this.to, this.to);
      if (size === 0) throw new Error('the scratch copy of the CIFF lists ends early');
      this.to += size;
    }
  }
}
