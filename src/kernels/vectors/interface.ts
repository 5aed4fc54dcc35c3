// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'vectors';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    openVectors: (from: number, count: number, fieldCount: number) => number;
    offerList: (source: number, count: number, term: number) => void;
    endSizing: () => void;
    encodeVectors: () => number;
  };
  imports: Record<string, never>;
}
