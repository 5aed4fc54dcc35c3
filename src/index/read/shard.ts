import { lastWhere } from '../../base/binary-search.ts';
import { CheckedFile } from '../format/checked-file.ts';
import type { IndexLayout, ShardRecord } from '../format/manifest.ts';
import { GROUPS, HEADS, LEXICON, POSITIONS, POSTINGS } from '../format/sections.ts';
import { compareBytes, type GroupStart, LexiconCursor, type TermStatistics, type TierSize } from './lexicon.ts';

/** Where a list lies in a shard. It counts what is stored, which in a pruned index is no statistic to score by. */
export interface ListEntry {
  file: CheckedFile;
  /** From 0. An index without tiers has only that one. */
  tier: number;
  documents: number;
  frequency: number;
  postingsStart: number;
  postingsBytes: number;
  positionsStart: number;
  positionsBytes: number;
}

/** A term in one shard: its statistics there, or in a pruned index over the full collection, and a list for each tier. */
export interface ShardEntry extends TermStatistics {
  lists: ListEntry[];
}

/** Reads the lexicon of a range of terms. Only the first term of each group of 32 stays in memory. */
export class Shard {
  readonly file: CheckedFile;
  readonly from: Buffer;
  private readonly cursor: LexiconCursor;
  private table: { heads: Buffer; groups: Uint32Array } | undefined;

  constructor(folder: string, record: ShardRecord, layout: IndexLayout) {
    this.file = new CheckedFile(folder, record.file);
    this.from = Buffer.from(record.from, 'latin1');
    this.cursor = new LexiconCursor(layout);
  }

  get groupCount(): number {
    return this.file.record.sections[GROUPS] / 16 - 1;
  }

  /** Where a group starts in one of the first four sections. The group after the last gives the section's end. */
  offset(group: number, section: number): number {
    return this.load().groups[4 * group + section];
  }

  groupStart(group: number): GroupStart {
    return { postings: this.offset(group, POSTINGS), positions: this.offset(group, POSITIONS) };
  }

  head(group: number): Buffer {
    return this.load().heads.subarray(this.offset(group, HEADS), this.offset(group + 1, HEADS));
  }

  /** The group that would hold a term, or -1 when the term comes before them all. */
  groupOf(term: Uint8Array): number {
    const { heads, groups } = this.load();
    return lastWhere(
      this.groupCount,
      (i) => compareBytes(heads, groups[4 * i + HEADS], groups[4 * i + 4 + HEADS], term) <= 0,
    );
  }

  find(term: Uint8Array): ShardEntry | undefined {
    const { cursor } = this;
    const group = this.groupOf(term);
    if (group < 0) return undefined;
    const start = this.offset(group, LEXICON);
    cursor.start(this.file.borrow(LEXICON, start, this.offset(group + 1, LEXICON) - start), this.groupStart(group));
    while (cursor.next()) {
      const order = compareBytes(cursor.text, 0, cursor.length, term);
      if (order >= 0) return order === 0 ? this.entry(cursor) : undefined;
    }
    return undefined;
  }

  /** The entry at which a cursor on this shard's lexicon stands. */
  entry(cursor: LexiconCursor): ShardEntry {
    const { documents, frequency, fieldFrequencies } = cursor.collection ?? cursor;
    const stored = {
      file: this.file,
      tier: 0,
      documents: cursor.documents,
      frequency: cursor.frequency,
      postingsStart: cursor.postingsStart,
      postingsBytes: cursor.postingsEnd - cursor.postingsStart,
      positionsStart: cursor.positionsStart,
      positionsBytes: cursor.positionsEnd - cursor.positionsStart,
    };
    const lists = cursor.tiers.length === 0 ? [stored] : splitTiers(stored, cursor.tiers);
    return { documents, frequency, fieldFrequencies: fieldFrequencies.slice(), lists };
  }

  private load(): { heads: Buffer; groups: Uint32Array } {
    this.table ??= { heads: this.file.read(HEADS), groups: new Uint32Array(this.file.read(GROUPS).buffer) };
    return this.table;
  }
}

/** The tiers that hold a posting. The last is what the others leave of all that is stored. */
function splitTiers(stored: ListEntry, sizes: readonly TierSize[]): ListEntry[] {
  const rest = { ...stored };
  const lists = sizes.map((size) => {
    const list = { ...rest, ...size };
    rest.tier++;
    rest.documents -= size.documents;
    rest.frequency -= size.frequency;
    rest.postingsStart += size.postingsBytes;
    rest.postingsBytes -= size.postingsBytes;
    rest.positionsStart += size.positionsBytes;
    rest.positionsBytes -= size.positionsBytes;
    return list;
  });
  return [...lists, rest].filter(({ documents }) => documents > 0);
}
