// Loads the posting lists of all the terms that some searches use, and streams the documents that pass the bounds.
import { LENGTHS, POSTINGS } from '../../../index/format/sections.ts';
import type { Index, TermEntry } from '../../../index/read/reader.ts';
import { COLUMN_WORDS, SweepKernel } from '../../../kernels/sweep/host.ts';
import { seek } from '../../../search/matching/sorted-sets.ts';

/** Documents' lengths and frequencies in the kernel's memory, in the columns that assembly/chunk.ts describes. */
export interface Columns {
  /** The word at which the first column starts, and the words from one column to the next. */
  start: number;
  stride: number;
}

const NO_DOCUMENT = 0xffffffff;

/** A kernel, with the document lengths of one index. They are loaded when first needed, and stay between passes. */
class IndexKernel extends SweepKernel {
  private readonly lengthTables: number[][] = [];
  private floor = this.exports.heapTop();

  /** Frees the last pass. Returns, for each segment, the address of a table with each part's lengths. */
  startPass(index: Index, fields: number): number[] {
    const { exports } = this;
    exports.release(this.floor);
    this.lengthTables[fields] ??= index.segments.map(({ documents: { file, count } }) => {
      const sections = fields === 0 ? [LENGTHS] : Array.from({ length: fields }, (_, field) => LENGTHS + 1 + field);
      const parts = sections.map((section) => {
        const bytes = file.record.sections[section];
        const address = exports.allocate(bytes);
        file.readInto(section, 0, bytes, this.bytes, address);
        return exports.createLengths(address, bytes / count, count);
      });
      return this.put(Uint32Array.from(parts));
    });
    this.floor = exports.heapTop();
    return this.lengthTables[fields];
  }
}

const kernels = new WeakMap<Index, IndexKernel>();

/** An index has one pool at a time: a new one takes over the memory of the last. */
export class TermPool {
  readonly kernel: SweepKernel;
  /** How many lengths a document has: one for each field under a field model, and otherwise one. */
  readonly parts: number;
  /** The address of each term's cursor. */
  readonly lists: number[];
  readonly chunk: Columns;
  /** Room for the arguments of a field model. */
  readonly fieldScratch: { frequencies: Uint32Array; lengths: Uint32Array };
  private readonly lengthTables: number[];
  /** For each segment and term, where the compressed postings lie and how many they are. */
  private readonly sources: [address: number, postings: number][][];

  /** `fields` is the index's number of fields under a field model, and 0 under a plain model. */
  constructor(
    readonly index: Index,
    readonly terms: readonly TermEntry[],
    readonly fields: number,
  ) {
    const kernel = kernels.get(index) ?? new IndexKernel();
    kernels.set(index, kernel);
    const { exports } = kernel;
    this.kernel = kernel;
    this.parts = Math.max(1, fields);
    this.fieldScratch = { frequencies: new Uint32Array(fields), lengths: new Uint32Array(fields) };
    this.lengthTables = kernel.startPass(index, fields);
    this.chunk = { start: exports.openChunk(terms.length, fields) / 4, stride: COLUMN_WORDS };
    this.lists = terms.map((term) => exports.createList(postingsOf(term), index.statistics.fields.length));
    this.sources = index.segments.map((segment) =>
      terms.map(({ lists }) => {
        const list = lists.find((each) => each.segment === segment);
        if (!list) return [0, 0];
        const address = exports.allocate(list.postingsBytes);
        list.file.readInto(POSTINGS, list.postingsStart, list.postingsBytes, kernel.bytes, address);
        return [address, list.documents];
      }),
    );
  }

  /** The number of the column that has a term's frequency in the whole document. Those of its fields follow. */
  columnOf(term: number): number {
    return 1 + this.parts + term * (1 + this.fields);
  }

  /** The address of one of the chunk's columns. */
  addressOf(column: number): number {
    return 4 * (this.chunk.start + column * this.chunk.stride);
  }

  /** Reads the lengths and frequencies of some documents, which must be in rising order. */
  lookUp(documents: Uint32Array): Columns {
    const { kernel } = this;
    const { exports } = kernel;
    const stride = documents.length + 1;
    const start = exports.allocateZeros(4 * stride * this.columnOf(this.terms.length)) / 4;
    kernel.words.set(documents, start);
    kernel.words[start + documents.length] = NO_DOCUMENT;
    let first = 0;
    for (const [number, { base, documents: own }] of this.index.segments.entries()) {
      const count = seek(documents, first, base + own.count) - first;
      if (count === 0) continue;
      const at = 4 * (start + first);
      this.enter(number);
      exports.findLengths(at, count, 4 * stride);
      for (const [term, list] of this.lists.entries())
        exports.findPostings(list, at, count, base, at + 4 * stride * this.columnOf(term), 4 * stride);
      first += count;
    }
    return { start, stride };
  }

  /**
   * Fills the chunk again and again, and yields its size each time. `weights` and `cutoffs` are the addresses of the
   * vectors that select documents, and may change between chunks. The documents of `known` are left out.
   */
  *chunks(weights: number, cutoffs: number, known: Columns): Generator<number> {
    const { kernel, lists } = this;
    const { exports } = kernel;
    exports.openWindows(kernel.put(Uint32Array.from(lists)), lists.length, weights, cutoffs, 4 * known.start);
    let size = 0;
    for (const number of this.index.segments.keys()) {
      this.enter(number);
      for (size = exports.fillChunk(); size < 0; size = exports.fillChunk()) {
        yield -size;
        exports.clearChunk();
      }
    }
    if (size > 0) yield size;
  }

  private enter(number: number): void {
    const { exports } = this.kernel;
    const { base, documents } = this.index.segments[number];
    exports.enterSegment(base, documents.count, this.lengthTables[number]);
    for (const [term, list] of this.lists.entries()) exports.openList(list, ...this.sources[number][term]);
  }
}

/** In a pruned index this is less than the document frequency. */
export function postingsOf({ lists }: TermEntry): number {
  return lists.reduce((sum, list) => sum + list.documents, 0);
}
