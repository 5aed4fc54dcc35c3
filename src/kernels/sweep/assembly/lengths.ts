// The lengths of one segment's documents, or of one of their fields, and a one-byte class for each length.
import { allocate } from '../../shared/assembly/heap';

/** There are four classes for each doubling of the length. The last class also holds all longer documents. */
export const CLASSES: u32 = 64;
/** From 2 up, a length's class is the top of its bits as a float: the exponent and two bits of the fraction. */
const CLASS_SHIFT: u32 = 21;
const CLASS_BIAS: u32 = 127 << 2;

@unmanaged
export class Lengths {
  values: usize;
  /** How many bytes each length takes, and a mask that keeps those of a word. */
  bytes: u32;
  mask: u32;
  classes: usize;

  @inline
  of(document: u32): u32 {
    return load<u32>(this.values + document * this.bytes) & this.mask;
  }
}

export function createLengths(values: usize, bytes: u32, count: u32): Lengths {
  const lengths = changetype<Lengths>(allocate(offsetof<Lengths>()));
  const classes = allocate(count);
  const mask = <u32>-1 >> (32 - 8 * bytes);
  lengths.values = values;
  lengths.bytes = bytes;
  lengths.mask = mask;
  lengths.classes = classes;
  for (let document: u32 = 0; document < count; document++) {
    const length = <i32>min<u32>(load<u32>(values + document * bytes) & mask, 0xffff);
    store<u8>(classes + document, length < 2 ? length : (reinterpret<i32>(<f32>length) >> CLASS_SHIFT) - CLASS_BIAS);
  }
  return lengths;
}

export function shortestInClass(number: u32): u32 {
  return number < 2 ? number : <u32>reinterpret<f32>((number + CLASS_BIAS) << CLASS_SHIFT);
}
