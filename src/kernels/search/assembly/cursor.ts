// A query term's place in its posting list within one segment.
import { decodeTail, unpackDocuments, unpackFrequencies } from '../../shared/assembly/blocks';
import { allocate } from '../../shared/assembly/heap';
import { BLOCK } from '../../shared/assembly/packing';
import { cursor, readVarint, seek } from '../../shared/assembly/varint';
import { countDecoded } from './counts';
import { Weights } from './weights';

/** Ends every decoded block, and stands for "no more documents". */
export const END: u32 = 0x7fffffff;
/** Bytes from a decoded document to its frequency. The gap after each column holds END markers. */
export const COLUMN: usize = BLOCK * 4 + 64;

/** The segment's document lengths, each 1 << `lengthShift` bytes. */
export let lengths: usize = 0;
export let lengthShift: u32 = 0;
export let lengthMask: u32 = 0;
let fields: u32 = 0;

export function openSegment(lengthColumn: usize, lengthBytes: u32, fieldCount: u32): void {
  lengths = lengthColumn;
  lengthShift = lengthBytes >> 1;
  lengthMask = <u32>-1 >> (32 - 8 * lengthBytes);
  fields = fieldCount;
}

export function lengthOf(document: u32): u32 {
  return load<u32>(lengths + (document << lengthShift)) & lengthMask;
}

/** One row for each block, the tail included, and then one whose last document is END. */
@unmanaged
export class Block {
  /** No posting in the block is worth more; never below 0. Set only when the term is bounded. */
  bound: i64;
  last: u32;
  data: u32;

  @inline
  get next(): Block {
    return changetype<Block>(changetype<usize>(this) + 16);
  }

  @inline
  get previous(): Block {
    return changetype<Block>(changetype<usize>(this) - 16);
  }
}

@unmanaged
export class Cursor {
  /** The strategy's bound on the term: over the current window, or over the whole list. */
  bound: i64;
  weights: Weights;
  size: u32;
  bounded: bool;
  block: Block;
  tail: Block;
  /** The block whose documents are in `columns`. */
  decoded: Block;
  /** Its packed frequencies, or 0 once they are in `columns`. */
  frequencies: usize;
  columns: usize;
  /** The current posting in `columns`. */
  at: usize;
  /** Its document, as of the last `moveTo` or `step`. */
  document: u32;

  static create(weights: Weights, list: usize, size: u32, bounded: bool): Cursor {
    const created = changetype<Cursor>(allocate(offsetof<Cursor>()));
    created.weights = weights;
    created.size = size;
    created.bounded = bounded;
    created.columns = allocate((2 + fields) * COLUMN);
    created.block = changetype<Block>(allocate((size / BLOCK + 3) * 16)).next;
    created.readHeaders(list);
    return created;
  }

  /** Moves to the first block that may hold `target` or a later document, without decoding it. */
  @inline
  skipTo(target: u32): Block {
    let block = this.block;
    while (block.last < target) block = block.next;
    this.block = block;
    return block;
  }

  /** Moves to the first posting at or after `target` and returns its document, or END. */
  advance(target: u32): u32 {
    const block = this.skipTo(target);
    if (block.last === END) return END;
    if (block !== this.decoded) this.decode();
    const targets = i32x4.splat(target);
    let at = this.at;
    while (load<u32>(at, 60) < target) at += 64;
    const low = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at), targets), i32x4.lt_s(v128.load(at, 16), targets));
    const high = i16x8.narrow_i32x4_s(i32x4.lt_s(v128.load(at, 32), targets), i32x4.lt_s(v128.load(at, 48), targets));
    at += popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) << 2;
    this.at = at;
    return load<u32>(at);
  }

  moveTo(target: u32): u32 {
    this.document = this.advance(target);
    return this.document;
  }

  /** Moves to the next posting. */
  @inline
  step(): u32 {
    const next = load<u32>(this.at, 4);
    if (next === END) return this.moveTo(this.document + 1);
    this.at += 4;
    this.document = next;
    return next;
  }

  /** Makes the current block's frequencies readable, COLUMN bytes after their documents. */
  decodeFrequencies(): void {
    if (this.frequencies) unpackFrequencies(this.frequencies, this.columns + COLUMN);
    this.frequencies = 0;
  }

  /** What the current posting adds to its document's score. */
  value(): i64 {
    this.decodeFrequencies();
    return this.weights.value(load<u32>(this.at, COLUMN), lengthOf(load<u32>(this.at)));
  }

  private decode(): void {
    this.decodeBlock(this.block);
    countDecoded(this.block === this.tail ? this.size % BLOCK : BLOCK);
  }

  private decodeBlock(block: Block): void {
    const count = block === this.tail ? this.size % BLOCK : BLOCK;
    this.frequencies = 0;
    if (count < BLOCK) decodeTail(block.data, count, block.previous.last, fields, this.columns, COLUMN);
    else this.frequencies = unpackDocuments(block.data, block.previous.last, this.columns);
    for (let i: u32 = 0; i < 64; i += 16) v128.store(this.columns + (count << 2) + i, i32x4.splat(END));
    this.decoded = block;
    this.at = this.columns;
  }

  private readHeaders(list: usize): void {
    let block = this.block;
    block.previous.last = -1;
    seek(list);
    for (let left = this.size / BLOCK; left > 0; left--, block = block.next) {
      block.last = block.previous.last + readVarint();
      const impactBytes = readVarint();
      const packedBytes = readVarint();
      block.data = <u32>cursor + impactBytes;
      block.bound = 0;
      while (this.bounded && cursor < block.data)
        block.bound = max(block.bound, this.weights.bound(readVarint(), readVarint()));
      seek(block.data + packedBytes);
    }
    this.tail = block;
    const count = this.size % BLOCK;
    if (count > 0) {
      this.readTail(count);
      block = block.next;
    }
    block.last = END;
    block.bound = 0;
    this.decoded = block;
  }

  /** A tail has no header, so its last document and its bound come from the postings themselves. */
  private readTail(count: u32): void {
    const tail = this.tail;
    tail.data = <u32>cursor;
    tail.bound = 0;
    this.decodeBlock(tail);
    const end = this.columns + (count << 2);
    tail.last = load<u32>(end - 4);
    for (let at = this.columns; this.bounded && at < end; at += 4) {
      tail.bound = max(tail.bound, this.weights.bound(load<u32>(at, COLUMN), lengthOf(load<u32>(at))));
    }
  }
}

/** Opens a cursor on a list in memory. A bounded term's value rises with tf and falls with length. */
export function createCursor(weights: Weights, list: usize, size: u32, bounded: bool): Cursor {
  return Cursor.create(weights, list, size, bounded);
}
