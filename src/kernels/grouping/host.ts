// The host of the grouping kernel, which finds the documents that a sweep can score as one.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

/**
 * Offsets in 32-bit words within a trie node, which is a `Slot` in assembly/kernel.ts. COLUMN has its bits inverted.
 */
export const [PARENT, VALUE, COLUMN, COUNT, LAST] = [0, 1, 2, 4, 5];

export class GroupingKernel extends Kernel<KernelInterface> {
  constructor() {
    super('grouping', {});
  }
}
