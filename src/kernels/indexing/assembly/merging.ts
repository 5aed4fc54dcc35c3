// Merges a range of terms from many shards, which are held in memory, into the open shard.
import { compareBytes, copyShort, prefixKey } from '../../shared/assembly/bytes';
import { allocate } from '../../shared/assembly/heap';
import { decodeBlock } from '../../shared/assembly/lists';
import { BLOCK } from '../../shared/assembly/packing';
import { cursor, readVarint, seek } from '../../shared/assembly/varint';
import { STRIDE } from './list-writer';
import { endTerm, keepsPositions, lists, positions } from './shard-writer';

const term = memory.data(256 + 16);

/** A cursor over one shard's terms. */
@unmanaged
class ShardCursor {
  key: i64;
  text: usize;
  length: u32;
  order: u32;
  documents: u32;
  lexicon: usize;
  lexiconEnd: usize;
  postings: usize;
  postingsEnd: usize;
  positions: usize;
  positionsEnd: usize;
  base: u32;
  /** The address of each document's new number as i32, where -1 drops it. If this is 0, `base` is added instead. */
  renumbering: usize;

  /** Moves to the next term, if there is one. */
  advance(): bool {
    let at = this.lexicon;
    if (at >= this.lexiconEnd) return false;
    const sizes = <u32>load<u8>(at++);
    const shared: u32 = sizes >> 4 === 15 ? load<u8>(at++) : sizes >> 4;
    const suffix: u32 = (sizes & 15) === 15 ? load<u8>(at++) : sizes & 15;
    copyShort(this.text + shared, at, suffix);
    this.length = shared + suffix;
    this.key = prefixKey(this.text, this.length);
    seek(at + suffix);
    const code = readVarint();
    this.documents = code >> 1;
    if (!(code & 1)) readVarint();
    this.postings = this.postingsEnd;
    this.postingsEnd += readVarint();
    for (let field: u32 = 0; field < lists.fields; field++) readVarint();
    this.positions = this.positionsEnd;
    if (keepsPositions) this.positionsEnd += readVarint();
    this.lexicon = cursor;
    return true;
  }

  compare(text: usize, length: u32): i32 {
    return compareBytes(this.text, this.length, text, length);
  }

  precedes(other: ShardCursor): bool {
    if (this.key !== other.key) return this.key < other.key;
    const comparison = this.compare(other.text, other.length);
    return comparison === 0 ? this.order < other.order : comparison < 0;
  }

  copyList(): void {
    let at = this.postings;
    let previous = this.renumbering ? -1 : <i32>this.base - 1;
    for (let done: u32 = 0; done < this.documents; done += BLOCK) {
      const count = min(BLOCK, this.documents - done);
      const rows = lists.pending + (lists.count << 2);
      at = decodeBlock(at, count, previous, lists.fields, rows, STRIDE);
      previous = load<i32>(rows + (count << 2) - 4);
      lists.add(this.renumbering ? this.renumber(rows, count) : count);
    }
    if (keepsPositions && !this.renumbering) positions.write(this.positions, this.positionsEnd - this.positions);
  }

  /**
   * Renumbers the postings, removes those of dropped documents, and copies the positions of the rest. Returns how many
   * are kept.
   */
  private renumber(rows: usize, count: u32): u32 {
    let kept = rows;
    for (let row = rows; row < rows + (count << 2); row += 4) {
      const start = this.positions;
      if (keepsPositions) {
        for (let left = load<u32>(row, STRIDE); left > 0; this.positions++)
          left -= <u32>(load<u8>(this.positions) < 128);
      }
      const document = load<i32>(this.renumbering + (load<u32>(row) << 2));
      if (document < 0) continue;
      positions.write(start, this.positions - start);
      store<i32>(kept, document);
      for (let cell = STRIDE; cell < (2 + lists.fields) * STRIDE; cell += STRIDE)
        store<u32>(kept + cell, load<u32>(row + cell));
      kept += 4;
    }
    return <u32>(kept - rows) >> 2;
  }
}

/** A binary heap of sources, least term first, and among equal terms the earliest source. */
let queue: usize = 0;
let queued: u32 = 0;

export function openMerge(sources: u32): void {
  queue = allocate(sources * 4);
  queued = 0;
}

/**
 * Sources must be added in document order. Each starts at a group of its lexicon, and terms before `from` are skipped.
 */
export function addSource(
  lexicon: usize,
  lexiconBytes: u32,
  postings: usize,
  positionsStart: usize,
  base: u32,
  renumbering: usize,
  from: usize,
  fromLength: u32,
): void {
  const source = changetype<ShardCursor>(allocate(offsetof<ShardCursor>()));
  source.text = allocate(256);
  source.order = queued;
  source.lexicon = lexicon;
  source.lexiconEnd = lexicon + lexiconBytes;
  source.postingsEnd = postings;
  source.positionsEnd = positionsStart;
  source.base = base;
  source.renumbering = renumbering;
  do {
    if (!source.advance()) return;
  } while (source.compare(from, fromLength) < 0);
  store<ShardCursor>(queue + (queued++ << 2), source);
}

/** Merges the terms before `to`, or all of them when it is empty. */
export function merge(to: usize, toLength: u32): void {
  for (let i = <i32>(queued >> 1) - 1; i >= 0; i--) siftDown(i);
  while (queued > 0) {
    let source = load<ShardCursor>(queue);
    if (toLength > 0 && source.compare(to, toLength) >= 0) return;
    const length = source.length;
    copyShort(term, source.text, length);
    do {
      source.copyList();
      if (!source.advance()) store<ShardCursor>(queue, load<ShardCursor>(queue + (--queued << 2)));
      siftDown(0);
      source = load<ShardCursor>(queue);
    } while (queued > 0 && source.compare(term, length) === 0);
    endTerm(term, length);
  }
}

function siftDown(start: u32): void {
  const source = load<ShardCursor>(queue + (start << 2));
  let at = start;
  for (let child: u32 = 2 * at + 1; child < queued; child = 2 * at + 1) {
    if (
      child + 1 < queued &&
      load<ShardCursor>(queue + (child << 2), 4).precedes(load<ShardCursor>(queue + (child << 2)))
    )
      child++;
    const least = load<ShardCursor>(queue + (child << 2));
    if (!least.precedes(source)) break;
    store<ShardCursor>(queue + (at << 2), least);
    at = child;
  }
  store<ShardCursor>(queue + (at << 2), source);
}
