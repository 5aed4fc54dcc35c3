// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'intersection';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    groupPairs: (
      places: number,
      frequencies: number,
      count: number,
      lengths: number,
      pairs: number,
      numbers: number,
    ) => number;
    intersect: (list: number, size: number, base: number, fields: number, target: number, stride: number) => number;
    openCandidates: (count: number) => number;
  };
  imports: Record<string, never>;
}
