// Shares instances of the indexing kernel among tasks, and writes the shards that the kernel encodes.
import { IndexingHost } from '../../kernels/indexing/host.ts';
import { type FileTarget, writeCheckedFile } from '../format/checked-writer.ts';
import type { IndexLayout, ShardRecord } from '../format/manifest.ts';
import { GROUPS } from '../format/sections.ts';

/**
 * The indexing kernel. WebAssembly never gives memory back, so tasks that run one after another use the same instance.
 * Tasks that overlap each have their own.
 */
export class IndexingKernel extends IndexingHost {
  private static spare: IndexingKernel | undefined;

  /** An instance for synchronous work. Another task may take it at the next `await`. */
  static get idle(): IndexingKernel {
    IndexingKernel.spare ??= new IndexingKernel();
    return IndexingKernel.spare;
  }

  /** Gives `use` an instance that no other task can have until `use` has finished. */
  static async reserve<T>(use: (kernel: IndexingKernel) => Promise<T>): Promise<T> {
    const kernel = IndexingKernel.idle;
    IndexingKernel.spare = undefined;
    try {
      return await use(kernel);
    } finally {
      IndexingKernel.spare = kernel;
    }
  }

  /** Writes the shard that `fill` has the kernel make. Impacts need `lengths`, the address of a u32 per document. */
  writeShard(target: FileTarget, layout: IndexLayout, lengths: number, fill: () => void): Omit<ShardRecord, 'from'> {
    let terms = 0;
    const file = writeCheckedFile(target, GROUPS + 1, (write) => {
      this.write = write;
      this.exports.openShard(layout.fields.length, layout.positions, lengths);
      fill();
      terms = this.exports.closeShard();
    });
    this.write = () => {};
    return { terms, postings: this.exports.postingsWritten(), file };
  }
}
