// The kernels are whippet's hot loops, written in AssemblyScript and compiled to WebAssembly. Each has a folder here:
//
//   assembly/kernel.ts  the module's entry point, with its other AssemblyScript files beside it
//   interface.ts        the type of its exports and imports, which scripts/kernel-types.mjs derives from that source
//   host.ts             the TypeScript that loads the module, and that the rest of whippet imports
//
// shared/assembly holds what several kernels use. This file loads a module and gives access to its memory.
import { readFileSync } from 'node:fs';
import { packageFile } from '../base/installation.ts';

/** What the interface.ts of every kernel has. Addresses are byte offsets into the kernel's memory, below 2 GB. */
interface CommonInterface {
  name: string;
  /** Every kernel exports the allocator in shared/assembly/heap.ts. */
  exports: { allocate: (bytes: number) => number };
  /** The functions that the kernel's files declare, by file name and then by function name. */
  imports: WebAssembly.Imports;
}

const modules = new Map<string, WebAssembly.Module>();

/** An instance of a kernel, with a memory of its own. `Interface` is the type in the kernel's interface.ts. */
export class Kernel<Interface extends CommonInterface> {
  readonly exports: Interface['exports'] & { memory: WebAssembly.Memory };
  private view = Buffer.alloc(0);

  constructor(name: Interface['name'], imports: Interface['imports']) {
    const module = modules.get(name) ?? new WebAssembly.Module(readFileSync(packageFile(`dist/kernels/${name}.wasm`)));
    modules.set(name, module);
    const instance = new WebAssembly.Instance(module, { ...imports, heap: { outOfMemory } });
    this.exports = instance.exports as unknown as typeof this.exports;
  }

  /**
   * The whole memory. Read this again after any call that may allocate, because growing the memory empties old views.
   */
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
