// Tokenises the documents of a piece and counts the query terms in each. Both passes of a scan use it.
import { Analyser, type AnalyserSettings } from '../../analysis/analyser.ts';
import { InputError } from '../../base/errors.ts';
import type { CorpusPiece, PieceReport, ReadOptions } from '../../formats/corpus/piece.ts';
import { readPiece } from '../../formats/corpus/read.ts';
import { type DocumentSink, MAX_VECTOR_TERM_BYTES, type VectorSink } from '../../formats/documents/sink.ts';
import { IndexingKernel } from '../../index/write/indexing-kernel.ts';
import { TokenStream } from '../../index/write/token-stream.ts';
import { DocumentText } from './document-text.ts';

/** The input that the tasks of both passes share. */
export interface PieceInput {
  piece: CorpusPiece;
  reading: ReadOptions;
  analyser: AnalyserSettings;
  /** The terms to count. A term's number is its place here. */
  terms: string[];
  /** The documents to leave out, counted from the piece's first. */
  omitted: number[];
  /** The bytes of memory allowed for the cache of analysed words. */
  budget: number;
}

/** Called for each document. The counter holds that document's counts until the call returns. */
export type Visitor = (docno: Uint8Array, start: number, end: number) => void;

const FIRST_TOKENS = 1 << 16;

let idle: { key: string; counter: TermCounter } | undefined;

/** Reads a piece. The previous piece's counter is reused where possible, because it has cached the analysed words. */
export async function visitPiece(
  { piece, reading, analyser, terms, omitted, budget }: PieceInput,
  prepare: (counter: TermCounter) => Visitor,
  progress: (share: number) => void,
): Promise<{ report: PieceReport; dropped: number }> {
  const key = JSON.stringify([analyser, terms, reading.fields.length, budget]);
  return IndexingKernel.reserve(async (kernel) => {
    const kept = idle?.key === key && idle.counter.kernel === kernel ? idle.counter : undefined;
    idle = undefined;
    const counter = kept ?? new TermCounter(kernel, await Analyser.open(analyser), terms, reading.fields, budget);
    counter.begin(prepare, new Set(omitted));
    const report = await readPiece(piece, reading, counter, progress);
    idle = { key, counter };
    return { report, dropped: counter.end() };
  });
}

/**
 * Counts the query terms in one document at a time. They are added to the token stream's vocabulary first, so a token
 * is a query term exactly when its number is less than the number of terms.
 */
export class TermCounter implements DocumentSink, VectorSink {
  /** The document's length, then each field's. */
  readonly lengths: Uint32Array;
  /** By term. */
  readonly frequencies: Uint32Array;
  /** By term, then by field. */
  readonly fieldFrequencies: Uint32Array;
  /** The first `heldCount` are the terms that the document holds. */
  readonly held: Uint32Array;
  heldCount = 0;
  private kept: DocumentText | undefined;
  private stream: TokenStream;
  private memory: Uint32Array = new Uint32Array(0);
  private termAddress = 0;
  private visit: Visitor = () => {};
  private omitted: ReadonlySet<number> = new Set();
  private ordinal = 0;
  private dropped = 0;

  constructor(
    readonly kernel: IndexingKernel,
    private readonly analyser: Analyser,
    private readonly terms: readonly string[],
    private readonly fields: readonly string[],
    private readonly budget: number,
  ) {
    this.lengths = new Uint32Array(1 + fields.length);
    this.frequencies = new Uint32Array(terms.length);
    this.fieldFrequencies = new Uint32Array(terms.length * fields.length);
    this.held = new Uint32Array(terms.length);
    this.stream = this.openStream();
  }

  begin(prepare: (counter: TermCounter) => Visitor, omitted: ReadonlySet<number>): void {
    if (!this.stream.live) this.stream = this.openStream();
    this.kept = undefined;
    this.omitted = omitted;
    this.ordinal = this.dropped = 0;
    this.visit = prepare(this);
  }

  /** Returns how many tokens the analyser dropped. */
  end(): number {
    this.visit = () => {};
    return this.dropped + this.kernel.exports.takeDropped();
  }

  /** Keeps each document's text as well, for the rest of the piece. */
  keepText(): DocumentText {
    this.kept ??= new DocumentText(this.analyser, this.fields);
    return this.kept;
  }

  text(bytes: Uint8Array, start: number, end: number, fields: number): void {
    this.stream.add(bytes, start, end, fields);
    this.takeTokens(this.stream.count, fields, 1);
    this.kept?.add(bytes, start, end, fields);
  }

  rewrittenText(bytes: Uint8Array, start: number, end: number, fields: number): void {
    this.stream.addCopy(bytes, start, end, fields);
    this.takeTokens(this.stream.count, fields, 1);
    this.kept?.add(bytes, start, end, fields);
  }

  vectors(): VectorSink {
    if (this.fields.length > 0) throw new InputError('term vectors have no fields. Leave out --fields.');
    return this;
  }

  term(bytes: Uint8Array, start: number, end: number, weight: number): void {
    this.kernel.bytes.set(bytes.subarray(start, end), this.termAddress);
    this.kernel.exports.addTerm(this.termAddress, end - start);
    this.takeTokens(1, 0, weight);
    this.kept?.addTerm(bytes, start, end, weight);
  }

  keep(bytes: Uint8Array, start: number, end: number): void {
    this.kept?.add(bytes, start, end, 0);
  }

  finish(docno: Uint8Array, start: number, end: number): void {
    if (this.omitted.size === 0 || !this.omitted.has(this.ordinal)) this.visit(docno, start, end);
    this.discard();
    if (++this.ordinal % 64 > 0 || this.stream.vocabularyBytes < this.budget) return;
    this.dropped += this.kernel.exports.takeDropped();
    this.stream = this.openStream();
  }

  discard(): void {
    const { held, lengths } = this;
    const width = this.fields.length;
    for (let i = 0; i < this.heldCount; i++) {
      this.frequencies[held[i]] = 0;
      for (let field = 0; field < width; field++) this.fieldFrequencies[held[i] * width + field] = 0;
    }
    for (let i = 0; i < lengths.length; i++) lengths[i] = 0;
    this.heldCount = 0;
    this.kept?.clear();
  }

  /** Adds the stream's tokens to the document's counts, and empties the stream. */
  private takeTokens(count: number, fields: number, weight: number): void {
    const { frequencies, held, kernel } = this;
    if (this.memory.length === 0) this.memory = new Uint32Array(kernel.exports.memory.buffer);
    const { memory } = this;
    const first = kernel.exports.tokensAddress() >>> 2;
    const wanted = frequencies.length;
    let { heldCount } = this;
    for (let at = first; at < first + count; at++) {
      const term = memory[at];
      if (term >= wanted) continue;
      if (frequencies[term] === 0) held[heldCount++] = term;
      frequencies[term] += weight;
    }
    this.heldCount = heldCount;
    this.lengths[0] += count * weight;
    for (let rest = fields; rest !== 0; rest &= rest - 1) {
      const field = 31 - Math.clz32(rest & -rest);
      this.lengths[1 + field] += count;
      for (let at = first; at < first + count; at++)
        if (memory[at] < wanted) this.fieldFrequencies[memory[at] * this.fields.length + field]++;
    }
    this.stream.truncate(0);
  }

  private openStream(): TokenStream {
    const { kernel } = this;
    const stream = new TokenStream(kernel, this.analyser, FIRST_TOKENS, false);
    const terms = this.terms.map((term) => Buffer.from(term));
    this.termAddress = kernel.exports.allocate(
      terms.reduce((most, term) => Math.max(most, term.length), MAX_VECTOR_TERM_BYTES),
    );
    for (const term of terms) {
      kernel.bytes.set(term, this.termAddress);
      kernel.exports.addTerm(this.termAddress, term.length);
    }
    kernel.exports.closeTerms();
    stream.truncate(0);
    return stream;
  }
}
