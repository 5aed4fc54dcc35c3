// The host of the features kernel, which sorts a topic's candidates, finds their postings and adds up models' values.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

export type FeaturesKernel = Kernel<KernelInterface>;

let shared: FeaturesKernel | undefined;

/** Lends the kernel to `use`, and then frees all that `use` allocated in it. */
export function withFeaturesKernel<T>(use: (kernel: FeaturesKernel) => T): T {
  shared ??= new Kernel<KernelInterface>('features', {});
  const mark = shared.exports.heapTop();
  try {
    return use(shared);
  } finally {
    shared.exports.release(mark);
  }
}
