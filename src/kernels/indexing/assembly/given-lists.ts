// Writes posting lists that the host has already decoded, such as those of a CIFF file.

import { BLOCK } from '../../shared/assembly/packing';
import { STRIDE } from './list-writer';
import { endTerm, lists } from './shard-writer';

/** Writes a list to the open shard, subtracting `base` from each document. Both columns are arrays of u32. */
export function addList(text: usize, length: u32, documents: usize, frequencies: usize, count: u32, base: u32): void {
  for (let done: u32 = 0; done < count; done += BLOCK) {
    const size = min(BLOCK, count - done);
    for (let i: u32 = 0; i < size; i++) {
      const row = lists.pending + ((lists.count + i) << 2);
      store<u32>(row, load<u32>(documents + ((done + i) << 2)) - base);
      store<u32>(row, load<u32>(frequencies + ((done + i) << 2)), STRIDE);
    }
    lists.add(size);
  }
  endTerm(text, length);
}
