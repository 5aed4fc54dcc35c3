// Converts between bytes and arrays of 32-bit floats.

/** Copies little-endian floats of 2, 4 or 8 bytes each into a new array. */
export function floatsOf(bytes: Uint8Array, width = 4): Float32Array {
  const { buffer } = new Uint8Array(bytes);
  if (width === 4) return new Float32Array(buffer);
  return width === 8
    ? Float32Array.from(new Float64Array(buffer))
    : Float32Array.from(new Uint16Array(buffer), fromHalf);
}

export function bytesOfFloats({ buffer, byteOffset, byteLength }: Float32Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** A half-precision float has a sign, 5 bits of exponent and 10 bits of fraction. */
function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  if (exponent === 31 && fraction > 0) return Number.NaN;
  const units = exponent === 0 ? fraction : exponent === 31 ? Infinity : (1024 + fraction) * (1 << (exponent - 1));
  return (bits >> 15 ? -units : units) / (1 << 24);
}
