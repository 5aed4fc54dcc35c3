// Stores the binned training rows in two forms. `columns` has a byte for each row, feature after feature, and is used
// to split rows. `slots` lists the histogram cells that each row adds to. It leaves out each feature's most common bin,
// whose cell is found by subtraction.

/** Each feature has 256 ascending edges, padded with infinity. A value's bin is the number of edges below it. */
export function binRows(values: usize, count: u32, width: u32, edges: usize, columns: usize, rows: u32): void {
  for (let f: u32 = 0; f < width; f++) {
    const own = edges + (f << 11);
    for (let row: u32 = 0; row < count; row++) {
      const value = load<f64>(values + ((row * width + f) << 3));
      let at = own + (u32(load<f64>(own, 1016) < value) << 10);
      at += u32(load<f64>(at, 504) < value) << 9;
      at += u32(load<f64>(at, 248) < value) << 8;
      at += u32(load<f64>(at, 120) < value) << 7;
      at += u32(load<f64>(at, 56) < value) << 6;
      at += u32(load<f64>(at, 24) < value) << 5;
      at += u32(load<f64>(at, 8) < value) << 4;
      at += u32(load<f64>(at) < value) << 3;
      store<u8>(columns + f * rows + row, (at - own) >> 3);
    }
  }
}

export function countSlots(columns: usize, rows: u32, width: u32, common: usize): u32 {
  let count: u32 = 0;
  for (let f: u32 = 0; f < width; f++) {
    const skipped = load<u8>(common + f);
    for (let row: u32 = 0; row < rows; row++) count += u32(load<u8>(columns + f * rows + row) !== skipped);
  }
  return count;
}

/** `starts` gets the address of each row's slots, which are `size` bytes each, and the address after the last. */
export function listSlots(
  columns: usize,
  rows: u32,
  width: u32,
  common: usize,
  offsets: usize,
  starts: usize,
  slots: usize,
  size: u32,
): void {
  let at = slots;
  for (let row: u32 = 0; row < rows; row++) {
    store<u32>(starts + (row << 2), at);
    for (let f: u32 = 0; f < width; f++) {
      const bin = load<u8>(columns + f * rows + row);
      store<u32>(at, load<u32>(offsets + (f << 2)) + bin);
      at += size * u32(bin !== load<u8>(common + f));
    }
  }
  store<u32>(starts + (rows << 2), at);
}

/** Moves the rows in bins up to `bin` to the front, keeping their order, and counts them. */
export function partition(order: usize, count: u32, column: usize, bin: u32, spare: usize): u32 {
  let left = order;
  let right = spare;
  for (let at = order, end = order + (count << 2); at < end; at += 4) {
    const row = load<u32>(at);
    const step = u32(<u32>load<u8>(column + row) <= bin) << 2;
    store<u32>(left, row);
    store<u32>(right, row);
    left += step;
    right += 4 - step;
  }
  memory.copy(left, spare, right - spare);
  return (left - order) >> 2;
}

export function addToScores(order: usize, count: u32, scores: usize, value: f64): void {
  for (let i: u32 = 0; i < count; i++) {
    const at = scores + (load<u32>(order + (i << 2)) << 3);
    store<f64>(at, load<f64>(at) + value);
  }
}
