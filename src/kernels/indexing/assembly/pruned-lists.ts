// Writes what pruning keeps of a list. Each tier is a list of its own, and a term's tiers lie end to end, highest
// first. The lexicon entry of shard-writer.ts counts the postings of all tiers, and is followed by:
//
//   varint the collection's df - stored df | unless that is 0, the collection's cf and each field's, as wide varints
//   | for each tier but the last, varint df | unless that is 0, varint cf, bytes of postings and bytes of positions

import { writeVarint } from '../../shared/assembly/varint';
import { STRIDE } from './list-writer';
import { endTerm, keepsPositions, lexicon, lists, positions } from './shard-writer';

const tierEntries = memory.data(512);

/**
 * Writes a term's tiers. `columns` are as `decodeList` leaves them, with `count` postings each. `postingTiers` has a u8
 * for each posting: its tier, from 1, or 0 to drop it. `statistics` are the collection's df, cf and each field's cf, as
 * f64.
 */
export function addPrunedList(
  text: usize,
  length: u32,
  columns: usize,
  count: u32,
  positionBytes: usize,
  postingTiers: usize,
  tiers: u32,
  base: u32,
  statistics: usize,
): void {
  let entriesEnd = tierEntries;
  for (let tier: u32 = 1; tier < tiers; tier++) {
    const documents = load<u32>(lists.totals);
    const frequency = load<u32>(lists.totals, 4);
    const postingsStart = lists.output.size;
    const positionsStart = positions.size;
    copyTier(columns, count, positionBytes, postingTiers, tier, base);
    lists.end();
    lists.count = 0;
    lists.previous = -1;
    entriesEnd = writeVarint(entriesEnd, load<u32>(lists.totals) - documents);
    if (load<u32>(lists.totals) === documents) continue;
    entriesEnd = writeVarint(entriesEnd, load<u32>(lists.totals, 4) - frequency);
    entriesEnd = writeVarint(
      writeVarint(entriesEnd, lists.output.size - postingsStart),
      positions.size - positionsStart,
    );
  }
  copyTier(columns, count, positionBytes, postingTiers, tiers, base);
  const stored = load<u32>(lists.totals) + lists.count;
  if (stored === 0) return;
  endTerm(text, length);
  const missing = <u32>load<f64>(statistics) - stored;
  let at = writeVarint(lexicon.reserve(256), missing);
  for (let i: u32 = 1; missing > 0 && i < 2 + lists.fields; i++)
    at = writeWideVarint(at, <u64>load<f64>(statistics + (i << 3)));
  lexicon.at = at;
  lexicon.write(tierEntries, entriesEnd - tierEntries);
}

function copyTier(columns: usize, count: u32, positionBytes: usize, postingTiers: usize, tier: u32, base: u32): void {
  const stride = (<usize>count) << 2;
  let end = positionBytes;
  for (let i: u32 = 0; i < count; i++) {
    const from = columns + (i << 2);
    const start = end;
    if (keepsPositions) for (let left = load<u32>(from + stride); left > 0; end++) left -= <u32>(load<u8>(end) < 128);
    if (<u32>load<u8>(postingTiers + i) !== tier) continue;
    if (keepsPositions) positions.write(start, end - start);
    const row = lists.pending + (lists.count << 2);
    store<u32>(row, load<u32>(from) - base);
    for (let column: u32 = 1; column < 2 + lists.fields; column++)
      store<u32>(row + column * STRIDE, load<u32>(from + column * stride));
    lists.add(1);
  }
}

function writeWideVarint(target: usize, value: u64): usize {
  let at = target;
  let rest = value;
  for (; rest >= 128; rest >>= 7) store<u8>(at++, <u8>rest | 128);
  store<u8>(at, <u8>rest);
  return at + 1;
}
