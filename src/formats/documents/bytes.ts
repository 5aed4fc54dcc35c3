// Tests for classes of ASCII bytes, and a reusable buffer, for the readers that parse bytes without making strings.

/** Whether a byte is an ASCII space or control character. */
export function isBlank(byte: number): boolean {
  return byte <= 0x20;
}

export function isLetter(byte: number): boolean {
  return ((byte | 0x20) - 0x61) >>> 0 < 26;
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function lowerCase(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
}

/** The value of a hexadecimal digit, or -1. */
export function hexValue(byte: number): number {
  if (isDigit(byte)) return byte - 0x30;
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x66 ? (byte | 0x20) - 0x57 : -1;
}

/** A reusable buffer for rewritten text. It grows to fit the longest text so far. */
export class Scratch {
  bytes = Buffer.alloc(0);

  /** Returns a buffer of at least `size` bytes. Its earlier contents may be lost. */
  reserve(size: number): Buffer {
    if (this.bytes.length < size) this.bytes = Buffer.allocUnsafe(2 * size);
    return this.bytes;
  }
}
