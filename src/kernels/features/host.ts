// The host of the intersection kernel, which finds a term's postings among a topic's candidates.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

export class IntersectionKernel extends Kernel<KernelInterface> {
  constructor() {
    super('intersection', {});
  }
}
