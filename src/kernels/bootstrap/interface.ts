// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'bootstrap';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    sumSample: (state: number, rows: number, count: number, sums: number) => void;
  };
  imports: Record<string, never>;
}
