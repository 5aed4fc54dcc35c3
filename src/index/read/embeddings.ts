// Reads an index's embeddings, which are its documents' dense vectors. Their file has one section: a row of 32-bit
// little-endian floats for each document, in the index's order.
import { bytesOfFloats } from '../../base/floats.ts';
import type { CheckedFile } from '../format/checked-file.ts';

/** A file of up to this size is read whole when the first row is needed. */
const RESIDENT_BYTES = 32 << 20;

export class EmbeddingsReader {
  private all: Float32Array | undefined;
  private readonly row: Float32Array;

  constructor(
    readonly file: CheckedFile,
    readonly dimensions: number,
  ) {
    this.row = new Float32Array(dimensions);
  }

  /** The score of Dense: the inner product, summed in order in double precision. */
  score(query: Float32Array, document: number): number {
    const { dimensions, file } = this;
    if (file.record.sections[0] <= RESIDENT_BYTES) this.all ??= new Float32Array(file.read(0).buffer);
    else this.readRows(document, 1, bytesOfFloats(this.row), 0);
    const values = this.all ?? this.row;
    const start = this.all ? document * dimensions : 0;
    let sum = 0;
    for (let i = 0; i < dimensions; i++) sum += query[i] * values[start + i];
    return sum;
  }

  readRows(first: number, count: number, target: Uint8Array, at: number): void {
    this.file.readInto(0, 4 * first * this.dimensions, 4 * count * this.dimensions, target, at);
  }
}
