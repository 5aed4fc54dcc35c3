// The host of the vectors kernel, which turns a segment's posting lists into document vectors.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

export class VectorsKernel extends Kernel<KernelInterface> {
  constructor() {
    super('vectors', {});
  }
}
