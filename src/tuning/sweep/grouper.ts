// Loads postings into the grouping kernel, which puts documents with the same column values and length in one node of a
// trie.
import { LENGTHS, POSTINGS } from '../../index/format/sections.ts';
import type { SegmentList } from '../../index/read/postings.ts';
import type { Index } from '../../index/read/reader.ts';
import { GroupingKernel, LAST } from '../../kernels/grouping/host.ts';

/** One value for each of some documents: either a term's compressed posting lists, or decoded arrays. */
export type GroupingColumn = { lists: readonly SegmentList[] } | { documents: Uint32Array; values: Uint32Array };

/** A view of the kernel's memory, valid until the next call of `group`. The same columns always give the same nodes. */
export interface Trie {
  words: Uint32Array;
  /** The address of each node but the root, which is node 0. */
  nodes: Uint32Array;
  /** The node of each sought document's row, or 0 for one that no column lists. */
  found: Uint32Array;
}

const NO_DOCUMENT = 0xffffffff;
const MOST_FIRST_BITS = 14;

const groupers = new WeakMap<Index, Grouper>();

export class Grouper extends GroupingKernel {
  private readonly lengths: number[];
  private readonly floor: number;
  private latest: { columns: () => GroupingColumn[]; trie: Trie } | undefined;

  static of(index: Index): Grouper {
    const grouper = groupers.get(index) ?? new Grouper(index);
    groupers.set(index, grouper);
    return grouper;
  }

  private constructor(private readonly index: Index) {
    super();
    this.lengths = index.segments.map(({ documents: { file } }) => {
      const address = this.exports.allocate(file.record.sections[LENGTHS]);
      file.readInto(LENGTHS, 0, file.record.sections[LENGTHS], this.bytes, address);
      return address;
    });
    this.floor = this.exports.heapTop();
  }

  /** Groups the documents that the columns list, and finds the nodes of `sought`, which must be in rising order. */
  group(columns: () => GroupingColumn[], sought: Uint32Array): Trie {
    const { exports } = this;
    this.latest = undefined;
    exports.release(this.floor);
    const spans = columns().map((column) => this.load(column));
    const postings = spans.reduce((sum, [start, end]) => sum + (end - start) / 4, 0);
    const documents = Math.min(postings, this.index.statistics.documents);
    const mark = exports.heapTop();
    for (let bits = Math.min(MOST_FIRST_BITS, 34 - Math.clz32(postings)); ; bits += 2) {
      exports.release(mark);
      const found = this.put(Uint32Array.from([...sought, NO_DOCUMENT]));
      const nodes = exports.openGroups(this.put(new Uint32Array(spans.flat())), spans.length, documents, bits, found);
      const count = this.groupSegments();
      if (count === 0) continue;
      const words = new Uint32Array(this.bytes.buffer);
      this.latest = {
        columns,
        trie: { words, nodes: this.uint32s(nodes, count), found: this.uint32s(found, sought.length) },
      };
      return this.latest.trie;
    }
  }

  /**
   * Lists a row's documents. Such lists are large and seldom needed, so they are not kept. If another topic has been
   * grouped since, this one is grouped again.
   */
  documentsOf(columns: () => GroupingColumn[], sought: Uint32Array, node: number): number[] {
    const { words, nodes } = this.latest?.columns === columns ? this.latest.trie : this.group(columns, sought);
    const documents: number[] = [];
    for (let at = words[nodes[node] / 4 + LAST] / 4; at > 0; at = words[at + 1] / 4) documents.push(words[at]);
    return documents;
  }

  private groupSegments(): number {
    let nodes = 1;
    for (const [i, { base, documents }] of this.index.segments.entries()) {
      const lengthBytes = documents.file.record.sections[LENGTHS] / documents.count;
      if (nodes > 0) nodes = this.exports.groupSegment(base, documents.count, this.lengths[i], lengthBytes);
    }
    return nodes;
  }

  /**
   * Copies a column into the kernel. Returns where its documents start and end, and the offset from a document to its
   * value.
   */
  private load(column: GroupingColumn): [start: number, end: number, gap: number] {
    if ('values' in column) {
      const start = this.put(column.documents);
      return [start, start + column.documents.byteLength, this.put(column.values) - start];
    }
    const { exports } = this;
    const fields = this.index.statistics.fields.length;
    const stride = 4 * column.lists.reduce((sum, list) => sum + list.documents, 0);
    const start = exports.allocate((2 + fields) * stride);
    let end = start;
    for (const list of column.lists) {
      const source = exports.allocate(list.postingsBytes);
      list.file.readInto(POSTINGS, list.postingsStart, list.postingsBytes, this.bytes, source);
      exports.decodeList(source, list.documents, list.segment.base, fields, end, stride);
      exports.release(source);
      end += 4 * list.documents;
    }
    return [start, end, stride];
  }
}
