import type { Chunks } from '../raw.ts';

/** A kind of compression, known by a file's first bytes and never by its name. */
export interface Codec {
  recognises(head: Buffer): boolean;
  /** How many times larger text usually is once decoded. It only shapes the plan of work. */
  ratio: number;
  /** Throws an InputError that names `file` when the data is truncated or corrupt. */
  decode(chunks: Chunks, file: string): Chunks;
  /** Decodes a small file in one step. It returns nothing for data that is unsound or decodes to more than `most`. */
  decodeWhole?(stored: Buffer, most: number): Buffer | undefined;
}

/** A file in an archive. Its name is only ever a label. */
export interface ArchiveEntry {
  name: string;
  chunks: Chunks;
  /** The same bytes, where they are few and at hand. The chunks need not be read then. */
  whole?: Buffer;
}

/** A kind of archive, read from start to end so that it may come through a pipe or a codec. */
export interface Archive {
  recognises(head: Buffer): boolean;
  /** Each entry's chunks must be read to their end before the next entry is asked for. Folders and links are left out. */
  entries(chunks: Chunks, file: string): AsyncIterable<ArchiveEntry>;
}
