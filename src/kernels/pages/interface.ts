// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'pages';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    seal: (source: number, bytes: number, target: number, firstPage: number, digest: number) => number;
    unseal: (start: number, pages: number, firstPage: number) => number;
  };
  imports: Record<string, never>;
}
