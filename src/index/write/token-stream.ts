// Feeds text to the indexing kernel, which tokenises it into a stream of term numbers. The kernel caches the terms of
// each distinct word, and calls back to the analyser only for a word that it has not met.
import type { Analyser } from '../../analysis/analyser.ts';
import { plainWordTest } from '../../analysis/plain-words.ts';
import { MAX_TERM_BYTES } from '../../analysis/tokenisers.ts';
import type { IndexingKernel } from './indexing-kernel.ts';

const FIRST_BUFFER_BYTES = 1 << 16;

/** A buffer in the kernel's memory that text is copied to. */
interface Staging {
  address: number;
  capacity: number;
}

export class TokenStream {
  count = 0;
  private readonly isPlain: ReturnType<typeof plainWordTest>;
  private readonly term: number;
  private readonly chunk: Staging = { address: 0, capacity: 0 };
  private readonly scratch: Staging = { address: 0, capacity: 0 };
  private staged: Uint8Array | undefined;
  private readonly vocabularyStart: number;

  /** Takes over the kernel's memory. The stream has room for `capacity` tokens, and grows if it must. */
  constructor(
    readonly kernel: IndexingKernel,
    private readonly analyser: Analyser,
    capacity: number,
    withFields: boolean,
  ) {
    this.isPlain = plainWordTest(analyser);
    this.kernel.claim(this);
    this.kernel.analyse = (word, length) => this.analyseWord(word, length);
    const { keepsPunctuation = false, splitsAtBlanksOnly = false } = analyser.tokeniser;
    this.kernel.exports.openTokens(capacity, withFields, keepsPunctuation, splitsAtBlanksOnly);
    this.term = this.kernel.exports.allocate(MAX_TERM_BYTES);
    this.vocabularyStart = this.kernel.exports.heapTop();
  }

  /** False once something else has taken over the kernel's memory. */
  get live(): boolean {
    return this.kernel.owner === this;
  }

  /** The memory taken by remembered words and terms. */
  get vocabularyBytes(): number {
    return this.kernel.exports.heapTop() - this.vocabularyStart - this.chunk.capacity - this.scratch.capacity;
  }

  /** Adds a range of an array that will not change. The whole array is copied once, however many ranges are added. */
  add(bytes: Uint8Array, start: number, end: number, fields: number): void {
    if (bytes !== this.staged) this.stage(this.chunk, bytes);
    this.staged = bytes;
    this.count = this.kernel.exports.tokenise(this.chunk.address + start, this.chunk.address + end, fields);
  }

  /** Adds a range of an array that the caller may reuse. */
  addCopy(bytes: Uint8Array, start: number, end: number, fields: number): void {
    this.stage(this.scratch, bytes.subarray(start, end));
    this.count = this.kernel.exports.tokenise(this.scratch.address, this.scratch.address + end - start, fields);
  }

  truncate(count: number): void {
    this.count = count;
    this.kernel.exports.truncateTokens(count);
  }

  private stage(staging: Staging, bytes: Uint8Array): void {
    if (bytes.length > staging.capacity) {
      staging.capacity = Math.max(FIRST_BUFFER_BYTES, 2 * bytes.length);
      staging.address = this.kernel.exports.allocate(staging.capacity);
    }
    this.kernel.bytes.set(bytes, staging.address);
  }

  /** Gives the kernel the terms of a word that it has not met, and returns how many tokens were dropped. */
  private analyseWord(word: number, length: number): number {
    const { kernel } = this;
    if (this.isPlain(kernel.bytes, word, word + length)) {
      kernel.exports.addTerm(word, length);
      return 0;
    }
    const { terms, dropped } = this.analyser.analyse(kernel.bytes.toString('utf8', word, word + length));
    for (const term of terms) kernel.exports.addTerm(this.term, writeText(kernel.bytes, this.term, term));
    return dropped;
  }
}

/** Writes text as UTF-8 and returns its length. For short ASCII strings the loop is faster than `Buffer.write`. */
function writeText(bytes: Buffer, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 127) return bytes.write(text, at);
    bytes[at + i] = code;
  }
  return text.length;
}
