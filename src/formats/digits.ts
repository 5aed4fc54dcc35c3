// Writes whole numbers as ASCII digits straight into a buffer, which is much faster than making a string for each.

const ZERO = 0x30;

/** Writes a whole number below 2^31, and returns the offset after it. */
export function writeWholeNumber(bytes: Buffer, start: number, value: number): number {
  let width = 1;
  for (let limit = 10; limit <= value; limit *= 10) width++;
  return writeDigits(bytes, start, value, width);
}

/** Writes exactly `width` digits, with leading zeros, and returns the offset after them. */
export function writeDigits(bytes: Buffer, start: number, value: number, width: number): number {
  for (let at = start + width - 1, rest = value | 0; at >= start; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return start + width;
}
