// Types for the internal decoder of the unbzip2-stream package, which ships none.

declare module 'unbzip2-stream/lib/bzip2.js' {
  type Bits = (count: number | null) => number;
  const bzip2: {
    /** Reads a stream's header and returns its block size, in units of 100,000 bytes. */
    header(bits: Bits): number;
    /** Decodes one block and returns the running checksum, or null at the end of the stream. */
    decompress(bits: Bits, emit: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null;
  };
  export default bzip2;
}
