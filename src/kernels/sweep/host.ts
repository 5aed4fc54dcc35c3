// The host of the sweep kernel, which reads the postings of many similar searches in one pass.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

/** The groups of searches that are bounded side by side, and the classes of length. See assembly/bounds.ts. */
export const LANES = 8;
export const CLASSES = 64;
/** The words from one column of a chunk to the next, which is more than a chunk has documents. See assembly/chunk.ts. */
export const COLUMN_WORDS = 768 + 2048 + 80;
/** Which lengths tell a term's rows apart. See assembly/rows.ts. */
export const LENGTH_RULES = { all: 0, 'of fields without the term': 1, none: 2 } as const;

export class SweepKernel extends Kernel<KernelInterface> {
  /** Called when the kernel needs the bounds of a term's new rows. */
  boundRows: KernelInterface['imports']['bounds']['boundRows'] = () => {};
  /** The shortest length in each class. */
  readonly shortest = Array.from({ length: CLASSES }, (_, number) => this.exports.shortestInClass(number));
  private wordView = new Uint32Array(0);
  private floatView = new Float32Array(0);

  constructor() {
    super('sweep', { bounds: { boundRows: (term, rows, count, bounds) => this.boundRows(term, rows, count, bounds) } });
  }

  /** The whole memory as words. Like `bytes`, it must be read again after any call that may allocate. */
  get words(): Uint32Array {
    if (this.wordView.length === 0) this.wordView = new Uint32Array(this.exports.memory.buffer);
    return this.wordView;
  }

  get floats(): Float32Array {
    if (this.floatView.length === 0) this.floatView = new Float32Array(this.exports.memory.buffer);
    return this.floatView;
  }
}
