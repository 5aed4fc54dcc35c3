// Variable-length integers: seven bits to a byte, lowest first, with the top bit set on all but the last byte.

/** The read position. It is a global because a function cannot return both a value and the next address. */
export let cursor: usize = 0;

export function seek(address: usize): void {
  cursor = address;
}

export function readVarint(): u32 {
  const first = <u32>load<u8>(cursor++);
  return first < 128 ? first : readRest(first);
}

function readRest(first: u32): u32 {
  let value = first & 127;
  let byte: u32 = 128;
  for (let shift: u32 = 7; byte >= 128; shift += 7) {
    byte = load<u8>(cursor++);
    value |= (byte & 127) << shift;
  }
  return value;
}

/** Returns the address after the bytes written, which are at most five. */
export function writeVarint(address: usize, value: u32): usize {
  let at = address;
  let rest = value;
  for (; rest >= 128; rest >>= 7) store<u8>(at++, rest | 128);
  store<u8>(at, rest);
  return at + 1;
}
