// Term at a time: each list in turn is added to one accumulator for every document of the segment.

import { allocate, allocateZeros } from '../../shared/assembly/heap';
import { countScored } from './counts';
import { Cursor, END, lengthOf } from './cursor';
import { collect, threshold } from './top-k';
import { Weights } from './weights';

/** Takes the same arguments as `searchWindows`. */
export function searchTaat(cursors: usize, terms: u32, base: u32, documents: u32, lengthPart: Weights): void {
  const sums = allocate(<f64>documents * 8);
  const present = allocateZeros(<f64>documents + 8);
  for (let at = cursors; at < cursors + (terms << 2); at += 4) {
    const cursor = load<Cursor>(at);
    for (let document = cursor.moveTo(0); document !== END; document = cursor.step()) {
      const sum = sums + (document << 3);
      store<i64>(sum, cursor.value() + (load<i64>(sum) & -(<i64>load<u8>(present + document))));
      store<u8>(present + document, 1);
    }
  }
  for (let first: u32 = 0; first < documents; first += 8) {
    for (let bytes = load<u64>(present + first); bytes; bytes &= bytes - 1) {
      const document = first + (<u32>ctz(bytes) >> 3);
      let score = load<i64>(sums + (document << 3));
      if (changetype<usize>(lengthPart)) score += lengthPart.value(0, lengthOf(document));
      countScored(1);
      if (score >= threshold) collect(base + document, score);
    }
  }
}
