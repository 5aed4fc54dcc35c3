// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'postings';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    decodeList: (source: number, count: number, base: number, fields: number, columns: number, stride: number) => void;
    decodePositions: (source: number, frequencies: number, count: number, positions: number) => void;
  };
  imports: Record<string, never>;
}
