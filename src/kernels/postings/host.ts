// The host of the postings kernel, which decodes whole posting lists and their positions for callers in JavaScript.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

export class PostingsKernel extends Kernel<KernelInterface> {
  constructor() {
    super('postings', {});
  }
}
