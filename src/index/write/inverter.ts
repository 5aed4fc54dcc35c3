// Inverts documents in memory, and writes them out as spill segments: temporary segments that are merged later.
import type { Analyser } from '../../analysis/analyser.ts';
import { InputError } from '../../base/errors.ts';
import type { DocumentSink, VectorSink } from '../../formats/documents/sink.ts';
import { type IndexLayout, MOST_TOKENS, type SegmentRecord } from '../format/manifest.ts';
import { DocumentsWriter } from './documents-writer.ts';
import type { IndexingKernel } from './indexing-kernel.ts';
import { TextWriter } from './text-writer.ts';
import { TokenStream } from './token-stream.ts';
import { WeightStream } from './weight-stream.ts';

/** The bytes for a term's weight and for its sorted copy. */
const WEIGHT_BYTES = 4;

/**
 * Writes a spill segment whenever its memory budget is full. The cache of analysed words carries over from one spill to
 * the next, until it takes half of the budget.
 */
export class Inverter implements DocumentSink {
  private stream: TokenStream;
  private documents: DocumentsWriter;
  private readonly stored: TextWriter | undefined;
  /** Set while the documents are term vectors. */
  private weighted: WeightStream | undefined;
  /** The current document's length, then each field's. */
  private readonly lengths: Uint32Array;
  private documentStart = 0;
  private readonly bytesPerToken: number;
  private readonly maxTokens: number;
  private target = { folder: '', name: '' };
  private spills: SegmentRecord[] = [];
  private dropped = 0;

  constructor(
    readonly kernel: IndexingKernel,
    private readonly analyser: Analyser,
    private readonly layout: IndexLayout,
    private readonly budget: number,
  ) {
    // A token takes 4 bytes in the stream and 4 in its sorted copy. A position takes 4, and about 2 more once encoded.
    // A mask of fields takes 2 in the stream and 2 in the copy.
    this.bytesPerToken = 8 + (layout.positions ? 6 : 0) + (layout.fields.length > 0 ? 4 : 0);
    this.maxTokens = layout.maxTokens ?? MOST_TOKENS;
    this.lengths = new Uint32Array(1 + layout.fields.length);
    this.documents = new DocumentsWriter(layout.fields.length);
    this.stored = layout.storeText ? new TextWriter() : undefined;
    this.stream = this.openStream();
  }

  /** Starts on a piece of the corpus. The names of its spill segments' files start with `name`. */
  begin(folder: string, name: string): void {
    const wasWeighted = this.weighted !== undefined;
    this.weighted = undefined;
    if (!this.stream.live || wasWeighted) this.stream = this.openStream();
    this.target = { folder, name };
    this.spills = [];
    this.dropped = 0;
  }

  end(): { spills: SegmentRecord[]; dropped: number } {
    this.writeSpill();
    return { spills: this.spills, dropped: this.dropped };
  }

  text(bytes: Uint8Array, start: number, end: number, fields: number): void {
    const before = this.stream.count;
    this.stream.add(bytes, start, end, fields);
    if (this.stream.count - this.documentStart > this.maxTokens)
      this.stream.truncate(this.documentStart + this.maxTokens);
    this.stored?.add(bytes, start, end, fields);
    if (fields !== 0) this.addToFieldLengths(fields, this.stream.count - before);
  }

  rewrittenText(bytes: Uint8Array, start: number, end: number, fields: number): void {
    const before = this.stream.count;
    this.stream.addCopy(bytes, start, end, fields);
    if (this.stream.count - this.documentStart > this.maxTokens)
      this.stream.truncate(this.documentStart + this.maxTokens);
    this.stored?.add(bytes, start, end, fields);
    if (fields !== 0) this.addToFieldLengths(fields, this.stream.count - before);
  }

  vectors(): VectorSink {
    if (this.layout.positions || this.layout.fields.length > 0)
      throw new InputError('term vectors have no fields or positions. Leave out --fields and --positions.');
    if (this.layout.maxTokens) throw new InputError('term vectors have no order to cut off. Leave out --max-tokens.');
    if (this.weighted) return this.weighted;
    this.writeSpill();
    this.stream = this.openStream(true);
    this.weighted = new WeightStream(this.stream, this.stored);
    return this.weighted;
  }

  finish(docno: Uint8Array, start: number, end: number): void {
    const { stream, lengths, documents } = this;
    lengths[0] = stream.count - this.documentStart;
    if (this.weighted) lengths[0] = this.weighted.finish(lengths[0]);
    documents.add(docno, start, end, lengths);
    this.stored?.finish();
    this.startDocument();
    const held = documents.bytes + (this.stored?.bytes ?? 0) + (this.weighted ? WEIGHT_BYTES * stream.count : 0);
    // Sorting the terms takes about half as much again as holding them.
    if (stream.count * this.bytesPerToken + 1.5 * stream.vocabularyBytes + held > this.budget) this.writeSpill();
    else if (this.weighted && this.weighted.weights.mostFrequency > MOST_TOKENS) this.writeSpill();
  }

  discard(): void {
    this.stream.truncate(this.documentStart);
    this.stored?.discard();
    this.weighted?.discard();
    this.startDocument();
  }

  private startDocument(): void {
    this.documentStart = this.stream.count;
    for (let i = 1; i < this.lengths.length; i++) this.lengths[i] = 0;
  }

  private addToFieldLengths(fields: number, tokens: number): void {
    for (let rest = fields; rest !== 0; rest &= rest - 1) this.lengths[32 - Math.clz32(rest & -rest)] += tokens;
  }

  private writeSpill(): void {
    const { kernel, documents, layout, weighted } = this;
    if (documents.count === 0) return;
    const name = `${this.target.name}-${this.spills.length}`;
    const target = (extension: string) => ({
      folder: this.target.folder,
      name: `${name}.${extension}`,
      durable: false,
    });
    const [blockSize, maxPosition] = [layout.blockSize ?? 1, layout.maxPosition ?? MOST_TOKENS].map((limit) =>
      Math.min(limit, MOST_TOKENS),
    );
    const lengths = kernel.put(weighted ? Uint32Array.from(weighted.counts) : documents.lengths);
    const shard = kernel.writeShard(target('postings'), layout, 0, () =>
      kernel.exports.invert(lengths, documents.count, weighted !== undefined, blockSize, maxPosition),
    );
    kernel.exports.release(lengths);
    const text = this.stored?.write(target('text'));
    this.spills.push({
      ...documents.write(target('documents')),
      shards: [{ from: '', ...shard }],
      text,
      weights: weighted?.weights,
    });
    this.dropped += kernel.exports.takeDropped();

    this.documents = new DocumentsWriter(layout.fields.length);
    if (1.5 * this.stream.vocabularyBytes > this.budget / 2) this.stream = this.openStream();
    weighted?.beginSpill(this.stream);
    this.stream.truncate(0);
    this.documentStart = 0;
  }

  private openStream(weighted = this.weighted !== undefined): TokenStream {
    const capacity = Math.ceil(this.budget / this.bytesPerToken) + (1 << 16);
    return new TokenStream(this.kernel, this.analyser, capacity, weighted || this.layout.fields.length > 0);
  }
}
