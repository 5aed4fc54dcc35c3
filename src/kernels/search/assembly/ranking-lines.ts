// A ranking as the lines of a TREC run. Ten decimals keep distinct multiples of 2^-32 distinct.
import { copyShort } from '../../shared/assembly/bytes';
import { copyDocno, touchDocnos } from './docnos';
import { toUnits } from './top-k';

/** Before and after a line's own part: "TOPIC Q0 " and " TAG\n". */
let head: usize = 0;
let headBytes: u32 = 0;
let foot: usize = 0;
let footBytes: u32 = 0;

export function frameLines(start: usize, startBytes: u32, end: usize, endBytes: u32): void {
  head = start;
  headBytes = startBytes;
  foot = end;
  footBytes = endBytes;
}

/** Returns the end of the lines. Each takes its frame, its docno and at most 40 bytes more. */
export function writeLines(documents: usize, scores: usize, count: u32, firstRank: u32, target: usize): usize {
  touchDocnos(documents, count);
  let at = target;
  for (let i: u32 = 0; i < count; i++) {
    at = copyDocno(load<u32>(documents + (i << 2)), copyShort(at, head, headBytes));
    store<u8>(at, 32);
    at = writeWhole(at + 1, firstRank + i);
    store<u8>(at, 32);
    at = copyShort(writeScore(at + 1, toUnits(load<f64>(scores + (i << 3)))), foot, footBytes);
  }
  return at;
}

/** Writes only the docnos, each followed by a line feed, and returns their end. */
export function writeDocnos(documents: usize, count: u32, target: usize): usize {
  touchDocnos(documents, count);
  let at = target;
  for (let i: u32 = 0; i < count; i++) {
    at = copyDocno(load<u32>(documents + (i << 2)), at);
    store<u8>(at++, 10);
  }
  return at;
}

function writeScore(target: usize, units: i64): usize {
  store<u8>(target, 45);
  const size = <u64>abs(units);
  const at = writeWhole(target + <usize>(units < 0), <u32>(size >> 32));
  // 10^10 / 2^32 = 9765625 / 2^22.
  const decimals = ((size & 0xffffffff) * 9765625 + (1 << 21)) >> 22;
  const leading = <u32>(decimals / 100000000);
  store<u32>(at, 46 | ((48 + leading / 10) << 8) | ((48 + (leading % 10)) << 16));
  store<u64>(at, eightDigits(<u32>(decimals % 100000000)) | 0x3030303030303030, 3);
  return at + 11;
}

function writeWhole(target: usize, value: u32): usize {
  if (value >= 100000000) {
    const at = writeWhole(target, value / 100000000);
    store<u64>(at, eightDigits(value % 100000000) | 0x3030303030303030);
    return at + 8;
  }
  const digits = eightDigits(value);
  const zeros = ctz(digits | ((<u64>1) << 56)) >> 3;
  store<u64>(target, (digits | 0x3030303030303030) >> (zeros << 3));
  return target + 8 - <usize>zeros;
}

/** One digit to a byte, most significant first in memory, by splitting all lanes of a word at once. */
function eightDigits(value: u32): u64 {
  const fours = <u64>(value / 10000) | ((<u64>(value % 10000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}
