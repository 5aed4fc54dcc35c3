import { Kernel } from '../../kernels/kernel.ts';
import { type FileTarget, type SectionWriter, writeCheckedFile } from '../format/checked-writer.ts';
import type { IndexLayout, ShardRecord } from '../format/manifest.ts';
import { GROUPS } from '../format/sections.ts';

interface IndexingExports {
  openTokens(capacity: number, withFields: boolean): void;
  tokenise(start: number, end: number, fields: number): number;
  addTerm(text: number, length: number): void;
  tokensAddress(): number;
  closeTerms(): void;
  truncateTokens(count: number): void;
  takeDropped(): number;
  addWeightedTerm(text: number, length: number, weight: number): number;
  invert(lengths: number, documents: number, weighted: boolean): void;
  addList(text: number, length: number, documents: number, frequencies: number, count: number, base: number): void;
  decodeList(source: number, count: number, base: number, fields: number, columns: number, stride: number): void;
  addPrunedList(
    text: number,
    length: number,
    columns: number,
    count: number,
    positions: number,
    marks: number,
    tiers: number,
    base: number,
    statistics: number,
  ): void;
  openShard(fields: number, withPositions: boolean, lengths: number): void;
  closeShard(): number;
  postingsWritten(): number;
  openMerge(sources: number): void;
  addSource(
    lexicon: number,
    lexiconBytes: number,
    postings: number,
    positions: number,
    base: number,
    renumbering: number,
    from: number,
    fromLength: number,
  ): void;
  merge(to: number, toLength: number): void;
}

/**
 * The indexing kernel. WebAssembly never gives memory back, so tasks that run one after another use the same instance.
 * Tasks that overlap each have their own.
 */
export class Workbench extends Kernel<IndexingExports> {
  /** Whoever has state in the kernel's memory. */
  owner: unknown;
  analyse: (word: number, length: number) => number = () => 0;
  private write: SectionWriter = () => {};
  private readonly bottom: number;
  private static spare: Workbench | undefined;

  /** An instance for synchronous work. Another task may take it at the next `await`. */
  static get idle(): Workbench {
    Workbench.spare ??= new Workbench();
    return Workbench.spare;
  }

  /** Gives `use` an instance that no other task can have until `use` has finished. */
  static async reserve<T>(use: (bench: Workbench) => Promise<T>): Promise<T> {
    const bench = Workbench.idle;
    Workbench.spare = undefined;
    try {
      return await use(bench);
    } finally {
      Workbench.spare = bench;
    }
  }

  private constructor() {
    super('indexing', {
      tokens: { analyse: (word: number, length: number) => this.analyse(word, length) },
      sections: {
        drain: (section: number, start: number, bytes: number) =>
          this.write(section, this.bytes.subarray(start, start + bytes)),
      },
    });
    this.bottom = this.exports.heapTop();
  }

  /** Frees all of the kernel's memory for a new owner. */
  claim(owner: unknown): void {
    this.owner = owner;
    this.exports.release(this.bottom);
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
