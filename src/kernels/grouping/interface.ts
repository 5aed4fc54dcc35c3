// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'grouping';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    decodeList: (source: number, count: number, base: number, fields: number, columns: number, stride: number) => void;
    openGroups: (columnTable: number, count: number, mostDocuments: number, bits: number, documents: number) => number;
    groupSegment: (base: number, count: number, lengths: number, lengthBytes: number) => number;
  };
  imports: Record<string, never>;
}
