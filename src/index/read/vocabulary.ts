// Iterates over the terms of one segment, or of several at once, in byte order.
import type { CheckedFile } from '../format/checked-file.ts';
import type { TermRange } from '../format/manifest.ts';
import { LEXICON } from '../format/sections.ts';
import { compareBytes, LexiconCursor, type TermStatistics } from './lexicon.ts';
import type { SegmentList } from './postings.ts';
import type { Segment } from './segment.ts';

const GROUPS_PER_READ = 256;

/** Steps through all of a segment's terms in byte order, holding little of the lexicon at a time. */
export class SegmentTerms {
  readonly cursor: LexiconCursor;
  private shard = 0;
  private group = 0;

  constructor(readonly segment: Segment) {
    this.cursor = new LexiconCursor(segment.layout);
  }

  get file(): CheckedFile {
    return this.segment.shards[this.shard].file;
  }

  get lists(): SegmentList[] {
    const { segment } = this;
    return segment.shards[this.shard].entry(this.cursor).lists.map((list) => Object.assign(list, { segment }));
  }

  /** Moves to the first term that does not sort before `term`. Call it instead of the first `next`. */
  startAt(term: Uint8Array): boolean {
    const { segment, cursor } = this;
    this.shard = Math.max(0, segment.shardOf(term));
    this.group = Math.max(0, segment.shards[this.shard]?.groupOf(term) ?? 0);
    while (this.next()) if (compareBytes(cursor.text, 0, cursor.length, term) >= 0) return true;
    return false;
  }

  next(): boolean {
    while (!this.cursor.next()) {
      const shard = this.segment.shards[this.shard];
      if (!shard) return false;
      const first = this.group;
      this.group = Math.min(first + GROUPS_PER_READ, shard.groupCount);
      if (this.group === first) {
        this.shard++;
        this.group = 0;
        continue;
      }
      const start = shard.offset(first, LEXICON);
      this.cursor.start(
        shard.file.read(LEXICON, start, shard.offset(this.group, LEXICON) - start),
        shard.groupStart(first),
      );
    }
    return true;
  }
}

/** For each distinct term in byte order, yields a cursor at that term for each segment that contains it. */
export function* mergedTerms(
  segments: readonly Segment[],
  range: TermRange = { from: '', to: '' },
): Generator<SegmentTerms[]> {
  const [from, to] = [Buffer.from(range.from, 'latin1'), Buffer.from(range.to, 'latin1')];
  let live = segments.map((segment) => new SegmentTerms(segment)).filter((terms) => terms.startAt(from));
  while (live.length > 0) {
    let least = [live[0]];
    for (let i = 1; i < live.length; i++) {
      const { text, length } = live[i].cursor;
      const order = compareBytes(text, 0, length, least[0].cursor.text, least[0].cursor.length);
      if (order < 0) least = [live[i]];
      else if (order === 0) least.push(live[i]);
    }
    if (to.length > 0 && compareBytes(least[0].cursor.text, 0, least[0].cursor.length, to) >= 0) return;
    yield least;
    for (const terms of least) if (!terms.next()) live = live.filter((other) => other !== terms);
  }
}

/** Sums the statistics of the cursors' current term. The segments must not be pruned. */
export function summedStatistics(termCursors: readonly SegmentTerms[]): TermStatistics {
  const sum = { documents: 0, frequency: 0, fieldFrequencies: termCursors[0].cursor.fieldFrequencies.map(() => 0) };
  for (const { cursor } of termCursors) addStatistics(sum, cursor);
  return sum;
}

export function addStatistics(sum: TermStatistics, { documents, frequency, fieldFrequencies }: TermStatistics): void {
  sum.documents += documents;
  sum.frequency += frequency;
  for (let field = 0; field < fieldFrequencies.length; field++) sum.fieldFrequencies[field] += fieldFrequencies[field];
}

export function countTerms(segments: readonly Segment[]): number {
  if (segments.length === 1) return segments[0].record.shards.reduce((sum, shard) => sum + shard.terms, 0);
  let count = 0;
  for (const _ of mergedTerms(segments)) count++;
  return count;
}
