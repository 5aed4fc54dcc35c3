// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'dense';
  exports: {
    allocate: (bytes: number) => number;
    allocateZeros: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    quantise: (
      vectors: number,
      count: number,
      dimensions: number,
      width: number,
      queryError: number,
      row: number,
      records: number,
    ) => void;
    filter: (
      records: number,
      count: number,
      width: number,
      query: number,
      scale: number,
      length: number,
      threshold: number,
      hits: number,
    ) => number;
  };
  imports: Record<string, never>;
}
