// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'marks';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    mark: (text: number, length: number, bits: number, a: number, b: number, c: number) => void;
  };
  imports: Record<string, never>;
}
