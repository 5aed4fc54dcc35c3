import { readFileSync } from 'node:fs';
import { packageFile } from '../base/installation.ts';

/** What every kernel exports, from assembly/heap.ts. Addresses are byte offsets into `memory`, below 2 GB. */
export interface KernelExports {
  memory: WebAssembly.Memory;
  /** Reserves bytes at a multiple of 16, not cleared. The memory may grow, which detaches every view of it. */
  allocate(bytes: number): number;
  /** The next address that `allocate` will give, for `release`. */
  heapTop(): number;
  /** Frees everything allocated from this address up. */
  release(address: number): void;
}

const modules = new Map<string, WebAssembly.Module>();

/** An instance of assembly/NAME.kernel.ts with a memory of its own. */
export class Kernel<Exports> {
  readonly exports: Exports & KernelExports;
  private view = Buffer.alloc(0);

  /** `host` holds the functions that the kernel's files declare, by file name and then by function name. */
  constructor(name: string, host: WebAssembly.Imports = {}) {
    const module = modules.get(name) ?? new WebAssembly.Module(readFileSync(packageFile(`dist/kernels/${name}.wasm`)));
    modules.set(name, module);
    const imports = { ...host, heap: { outOfMemory } };
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as Exports & KernelExports;
  }

  /** The whole memory. Ask again after any call that may allocate. */
  get bytes(): Buffer {
    if (this.view.length === 0) this.view = Buffer.from(this.exports.memory.buffer);
    return this.view;
  }

  /** Copies an array to a fresh allocation and returns its address. */
  put(array: ArrayBufferView): number {
    const address = this.exports.allocate(array.byteLength);
    this.bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }

  uint32s(address: number, count: number): Uint32Array {
    return new Uint32Array(this.bytes.buffer, address, count);
  }

  float64s(address: number, count: number): Float64Array {
    return new Float64Array(this.bytes.buffer, address, count);
  }
}

function outOfMemory(): never {
  throw new RangeError(
    'out of memory: one step needs more than the system allows, or than the 2 GB that a kernel can address',
  );
}
