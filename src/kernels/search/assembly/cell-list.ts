// A posting list in the form that the bounded search reads. It is decoded once and then kept between queries.
//
// Postings with the same term frequency and the same class of document length belong to one cell. A list has far fewer
// cells than postings, so a model is evaluated once for each cell and the result is looked up for each posting.
//
//   header | directory | offsets | cell numbers | rows | values
//
// directory     u32 for each bucket of 2^shift documents, and one more: the number of postings before that bucket
// offsets       u16 for each posting: twice its document's place in its window, which is the address of its sum
// cell numbers  u16 for each posting
// rows          for each cell, `width` pairs of u32: a frequency and the least length of the class
// values        f64 for each cell, under the model that last used the list, and then a 0 that stands for "no posting"
//
// A list holds no addresses, so the cache can move it.

export const WINDOW_BITS: u32 = 14;
export const WINDOW: u32 = 1 << WINDOW_BITS;
export const MOST_CELLS: u32 = 0xffff;
const HEADER_BYTES: usize = 48;
/** Vector loops may read or write this far past the end of a part. */
const SLACK: usize = 64;

@unmanaged
export class CellList {
  /** The greatest and the least of the values and 0. */
  greatest: f64;
  least: f64;
  size: u32;
  cells: u32;
  width: u32;
  shift: u32;
  buckets: u32;
  /** Whether the values are those of the postings themselves, and not only upper bounds. */
  exact: bool;

  @inline
  get directory(): usize {
    return changetype<usize>(this) + HEADER_BYTES;
  }

  @inline
  get offsets(): usize {
    return this.directory + ((this.buckets + 1) << 2);
  }

  @inline
  get cellNumbers(): usize {
    return this.offsets + (this.size << 1) + SLACK;
  }

  @inline
  get rows(): usize {
    return (this.cellNumbers + (this.size << 1) + SLACK) & ~15;
  }

  @inline
  get values(): usize {
    return this.rows + ((this.cells * this.width) << 3);
  }

  /** The number of postings before a document, which must be the first of a window. */
  @inline
  postingsBefore(document: u32): u32 {
    return load<u32>(this.directory + ((document >> this.shift) << 2));
  }
}

/** Chooses buckets that hold 4 to 8 postings on average, so that a look-up usually takes one vector comparison. */
export function bucketShift(size: u32, documents: u32): u32 {
  return min(WINDOW_BITS, <u32>(63 - clz(((<u64>documents) << 3) / size)));
}

export function bucketCount(documents: u32, shift: u32): u32 {
  return ((documents + WINDOW - 1) >> WINDOW_BITS) << (WINDOW_BITS - shift);
}

/** The most bytes that a list can take. Its number of cells is not known until it has been decoded. */
export function mostListBytes(size: u32, width: u32, documents: u32): f64 {
  const directory = <f64>bucketCount(documents, bucketShift(size, documents)) * 4;
  return directory + <f64>size * 4 + <f64>min(size, MOST_CELLS) * (width + 1) * 8 + HEADER_BYTES + 4 * SLACK;
}

export function listBytes(list: CellList): u32 {
  return <u32>((list.values + (list.cells << 3) + SLACK) & ~15) - changetype<u32>(list);
}

/** Looks up `count` documents, and writes each one's cell as u32. A document that the list lacks gets `list.cells`. */
export function findCells(list: CellList, documents: usize, count: u32, cells: usize): void {
  const directory = list.directory;
  const offsets = list.offsets;
  const cellNumbers = list.cellNumbers;
  const shift = list.shift;
  const none = list.cells;
  for (let i: usize = 0; i < count << 2; i += 4) {
    const document = load<u32>(documents + i);
    const bucket = directory + ((document >> shift) << 2);
    const offset = (document & (WINDOW - 1)) << 1;
    const end = load<u32>(bucket, 4);
    let first = load<u32>(bucket);
    while (first + 16 < end && <u32>load<u16>(offsets + (first << 1), 30) < offset) first += 16;
    const at = offsets + (first << 1);
    const wanted = i16x8.splat(<i16>offset);
    const equal = i8x16.narrow_i16x8_s(i16x8.eq(v128.load(at), wanted), i16x8.eq(v128.load(at, 16), wanted));
    const place = <u32>ctz(i8x16.bitmask(equal) | 0x10000);
    // Whether a document is in the list cannot be predicted, so this is arithmetic and not a branch.
    const found = -(<i32>(place < 16) & <i32>(first + place < end));
    store<u32>(cells + i, none ^ ((none ^ load<u16>(cellNumbers + ((first + place) << 1))) & found));
  }
}
