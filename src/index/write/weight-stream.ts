// Feeds term vectors, whose terms come with weights, to the indexing kernel.
import { MAX_VECTOR_TERM_BYTES, type VectorSink } from '../../formats/documents/sink.ts';
import type { SegmentWeights } from '../format/manifest.ts';
import type { TextWriter } from './text-writer.ts';
import type { TokenStream } from './token-stream.ts';

/** Adds each term of a vector to the token stream once. Its weight takes the slot of a token's mask of fields. */
export class WeightStream implements VectorSink {
  /** The number of terms in each document of the current spill segment. */
  counts: number[] = [];
  weights: SegmentWeights = { largest: 0, mostFrequency: 0 };
  private length = 0;
  private largestWeight = 0;
  private address = 0;

  constructor(
    private stream: TokenStream,
    private readonly stored: TextWriter | undefined,
  ) {
    this.beginSpill(stream);
  }

  beginSpill(stream: TokenStream): void {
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
    this.largestWeight = Math.max(this.largestWeight, weight);
  }

  keep(bytes: Uint8Array, start: number, end: number): void {
    this.stored?.add(bytes, start, end, 0);
  }

  /** Ends a document that has `terms` terms, and returns its length, which is the sum of its weights. */
  finish(terms: number): number {
    const { length, largestWeight, weights } = this;
    this.counts.push(terms);
    weights.largest = Math.max(weights.largest, largestWeight);
    weights.mostFrequency += largestWeight;
    this.discard();
    return length;
  }

  discard(): void {
    this.length = this.largestWeight = 0;
  }
}
