// Looks up terms in one shard, which holds the lexicon and posting lists of a range of terms.
import { lastWhere } from '../../base/binary-search.ts';
import { CheckedFile } from '../format/checked-file.ts';
import type { IndexLayout, ShardRecord } from '../format/manifest.ts';
import { GROUPS, HEADS, LEXICON, POSITIONS, POSTINGS } from '../format/sections.ts';
import { compareBytes, type GroupStart, LexiconCursor, type TermStatistics, type TierSize } from './lexicon.ts';

/** Where a list lies in a shard. The counts are of what is stored, so in a pruned index do not score by them. */
export interface ListEntry {
  file: CheckedFile;
  /** Counted from 0. An index without tiers has only tier 0. */
  tier: number;
  documents: number;
  frequency: number;
  postingsStart: number;
  postingsBytes: number;
  positionsStart: number;
  positionsBytes: number;
}

/** A term's lists in one shard, one for each tier. In a pruned index the statistics are of the full collection. */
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

  /** Positions a cursor before a group's first entry. It is valid until the next read of any index file. */
  seekGroup(cursor: LexiconCursor, group: number): void {
    const start = this.offset(group, LEXICON);
    cursor.start(this.file.borrow(LEXICON, start, this.offset(group + 1, LEXICON) - start), this.groupStart(group));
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
    this.seekGroup(cursor, group);
    while (cursor.next()) {
      const order = compareBytes(cursor.text, 0, cursor.length, term);
      if (order >= 0) return order === 0 ? this.entry(cursor) : undefined;
    }
    return undefined;
  }

  /** The entry at a cursor's current position in this shard's lexicon. */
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

/** Splits a stored list into its non-empty tiers. The last tier is whatever the sizes of the others leave. */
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
