// A run's row in memory: the score (f64), the line (u32), the docno's length (u32), and the docno, padded with zeros
// to a multiple of 8 bytes so that it can be hashed and compared by whole words.

export const LINE: usize = 8;
export const LENGTH: usize = 12;
export const DOCNO: usize = 16;

export function recordEnd(record: usize): usize {
  return record + DOCNO + ((load<u32>(record, LENGTH) + 7) & ~7);
}
