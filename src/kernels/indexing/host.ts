// The host of the indexing kernel, which tokenises text, inverts it, and writes and merges shards.
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

/** Connects the kernel's imports to callbacks that can be replaced. `IndexingKernel` adds the writing of files. */
export class IndexingHost extends Kernel<KernelInterface> {
  /** The object whose state is in the kernel's memory. */
  owner: unknown;
  /** Called for each new word, to pass its terms to `addTerm`. Returns how many tokens were dropped. */
  analyse: KernelInterface['imports']['tokens']['analyse'] = () => 0;
  /** Receives the next bytes of a section of the shard that is being written. */
  protected write: (section: number, bytes: Buffer) => void = () => {};
  private readonly heapStart: number;

  protected constructor() {
    super('indexing', {
      tokens: { analyse: (word, length) => this.analyse(word, length) },
      sections: { drain: (section, start, bytes) => this.write(section, this.bytes.subarray(start, start + bytes)) },
    });
    this.heapStart = this.exports.heapTop();
  }

  /** Frees all of the kernel's memory for a new owner. */
  claim(owner: unknown): void {
    this.owner = owner;
    this.exports.release(this.heapStart);
  }
}
