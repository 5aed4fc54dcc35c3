// Decodes the lexicon, which holds each term's statistics and the location of its postings.
import type { IndexLayout, Pruning } from '../format/manifest.ts';

/** Where a group of the lexicon starts in its shard's sections. */
export interface GroupStart {
  postings: number;
  positions: number;
}

/** How many documents hold a term, and how often it occurs in them and in each field. */
export interface TermStatistics {
  documents: number;
  frequency: number;
  fieldFrequencies: number[];
}

/** The size of one tier of a term's postings and positions. */
export interface TierSize {
  documents: number;
  frequency: number;
  postingsBytes: number;
  positionsBytes: number;
}

/** Steps through lexicon entries, whose layout the indexing kernel's shard-writer.ts and pruned-lists.ts describe. */
export class LexiconCursor {
  /** The current term is the first `length` bytes. */
  readonly text = Buffer.allocUnsafe(256);
  length = 0;
  /** The counts of what this segment stores. */
  documents = 0;
  frequency = 0;
  readonly fieldFrequencies: number[];
  postingsStart = 0;
  postingsEnd = 0;
  positionsStart = 0;
  positionsEnd = 0;
  /** In a pruned index, the term's statistics over the full collection, and the size of each tier but the last. */
  collection: TermStatistics | undefined;
  tiers: TierSize[] = [];
  private bytes: Uint8Array = this.text;
  private at = this.bytes.length;

  constructor(private readonly layout: IndexLayout) {
    this.fieldFrequencies = layout.fields.map(() => 0);
  }

  get term(): string {
    return this.text.toString('utf8', 0, this.length);
  }

  /** Positions the cursor before the first entry in `groups`, which holds one or more whole groups. */
  start(groups: Uint8Array, { postings, positions }: GroupStart): void {
    this.bytes = groups;
    this.at = 0;
    this.postingsEnd = postings;
    this.positionsEnd = positions;
  }

  next(): boolean {
    const { bytes, text, fieldFrequencies } = this;
    if (this.at >= bytes.length) return false;
    const sizes = bytes[this.at++];
    const shared = sizes >> 4 === 15 ? bytes[this.at++] : sizes >> 4;
    this.length = shared + ((sizes & 15) === 15 ? bytes[this.at++] : sizes & 15);
    for (let i = shared; i < this.length; i++) text[i] = bytes[this.at++];
    const code = this.varint();
    this.documents = code >>> 1;
    this.frequency = this.documents + (code & 1 ? 0 : this.varint());
    this.postingsStart = this.postingsEnd;
    this.postingsEnd += this.varint();
    for (let field = 0; field < fieldFrequencies.length; field++) fieldFrequencies[field] = this.varint();
    this.positionsStart = this.positionsEnd;
    if (this.layout.positions) this.positionsEnd += this.varint();
    if (this.layout.pruning) this.readPruned(this.layout.pruning);
    return true;
  }

  private readPruned({ tiers = [] }: Pruning): void {
    const missing = this.varint();
    const counted = (stored: number) => (missing > 0 ? this.wideVarint() : stored);
    this.collection = {
      documents: this.documents + missing,
      frequency: counted(this.frequency),
      fieldFrequencies: this.fieldFrequencies.map(counted),
    };
    this.tiers = tiers.map(() => {
      const documents = this.varint();
      const size = () => (documents > 0 ? this.varint() : 0);
      return { documents, frequency: size(), postingsBytes: size(), positionsBytes: size() };
    });
  }

  /** Reads a varint that may exceed 32 bits. */
  private wideVarint(): number {
    const byte = this.bytes[this.at++];
    return byte < 128 ? byte : byte - 128 + 128 * this.wideVarint();
  }

  private varint(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++];
      value |= (byte & 127) << shift;
      if (byte < 128) return value >>> 0;
    }
  }
}

/** Compares two ranges of bytes. For terms, which are short, this is faster than `Buffer.compare`. */
export function compareBytes(a: Uint8Array, aStart: number, aEnd: number, b: Uint8Array, bEnd = b.length): number {
  const limit = Math.min(aEnd - aStart, bEnd);
  for (let i = 0; i < limit; i++) if (a[aStart + i] !== b[i]) return a[aStart + i] - b[i];
  return aEnd - aStart - bEnd;
}
