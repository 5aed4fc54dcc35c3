import { MAX_VECTOR_TERM_BYTES, type VectorSink } from '../../formats/documents/sink.ts';
import type { SegmentWeights } from '../format/manifest.ts';
import type { TextWriter } from './text-writer.ts';
import type { TokenStream } from './token-stream.ts';

/** Puts each term of a vector into the token stream once, with its weight where a token's fields would be. */
export class WeightStream implements VectorSink {
  /** How many terms each of the run's documents has. */
  counts: number[] = [];
  weights: SegmentWeights = { largest: 0, mostFrequency: 0 };
  private length = 0;
  private heaviest = 0;
  private address = 0;

  constructor(
    private stream: TokenStream,
    private readonly stored: TextWriter | undefined,
  ) {
    this.beginRun(stream);
  }

  beginRun(stream: TokenStream): void {
    this.stream = stream;
    this.address = stream.kernel.exports.allocate(MAX_VECTOR_TERM_BYTES);
    this.counts = [];
    this.weights = { largest: 0, mostFrequency: 0 };
  }

  term(bytes: Uint8Array, start: number, end: number, weight: number): void {
    const { address } = this;
    const { kernel } = this.stream;
    const memory = kernel.bytes;
    for (let at = start; at < end; at++) memory[address + at - start] = bytes[at];
    this.stream.count = kernel.exports.addWeightedTerm(address, end - start, weight);
    this.length += weight;
    this.heaviest = Math.max(this.heaviest, weight);
  }

  keep(bytes: Uint8Array, start: number, end: number): void {
    this.stored?.add(bytes, start, end, 0);
  }

  /** Ends a document of so many terms, and returns its length: the sum of its weights. */
  finish(terms: number): number {
    const { length, heaviest, weights } = this;
    this.counts.push(terms);
    weights.largest = Math.max(weights.largest, heaviest);
    weights.mostFrequency += heaviest;
    this.discard();
    return length;
  }

  discard(): void {
    this.length = this.heaviest = 0;
  }
}
