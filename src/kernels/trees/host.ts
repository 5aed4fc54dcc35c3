// The host of the trees kernel, which runs the inner loops of gradient-boosted tree training.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

/** The size of one cell of a histogram, as assembly/histograms.ts lays it out. */
export const CELL_BYTES = 16;

export class TreesKernel extends Kernel<KernelInterface> {
  constructor() {
    super('trees', {});
  }
}
