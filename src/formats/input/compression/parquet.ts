// Parquet is listed among the compression formats, because it is decoded to JSON Lines before any reader sees it.
import { startsWith } from '../raw.ts';
import type { Codec } from './codec.ts';

export const parquet: Codec = {
  // "PAR1" is followed by a Thrift header, whose first byte tells it from a text that starts with those letters.
  recognises: (head) => startsWith(head, [0x50, 0x41, 0x52, 0x31, 0x15]),
  ratio: 2.5,
  async *decode(chunks, file, hints = {}) {
    yield* (await import('../parquet/json-lines.ts')).parquetAsJson(chunks, file, hints);
  },
};
