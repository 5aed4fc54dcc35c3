import type { Call } from '../../notation/call.ts';
import type { Collector } from './collector.ts';

/** What the user says about reading a corpus. Names match in any letter case. */
export interface ReadOptions {
  /** A format's name, or `auto` to find it from each file's content. */
  format: string;
  /** The tags, keys or columns that label text as fields. `else` takes the text that is in no other field. */
  fields: string[];
  /** Index only the text inside these TREC tags. */
  tags?: string[];
  /** Leave out the text inside these TREC tags. */
  skipTags?: string[];
  /** The JSON key or the column that holds the docno. */
  idKey?: string;
  /** Index only these JSON keys or columns. */
  textKeys?: string[];
  /** What the weights of term vectors are multiplied by before rounding. Without it they must be whole. */
  weightScale?: number;
  /** Read only the files and members that match one of these patterns. */
  include?: string[];
  /** Leave out those that match one of these. */
  exclude?: string[];
  /** Count and list truncated or corrupt input, and go on. */
  skipErrors?: boolean;
}

/** What a file's first lines say about the rest. It is JSON, and goes with every piece of the file. */
export interface FileLayout {
  /** The bytes before the first record. */
  preamble: number;
  /** How many lines of title they hold. */
  titles?: number;
  /** The names of a table's columns, where it has a header. */
  header?: string[];
  /** How many columns its first row has. */
  width?: number;
  /** The byte between a CSV file's cells. */
  separator?: number;
  /** Of a file that is one document: its path below the folder or archive that was named. */
  path?: string;
}

/**
 * One way of laying documents out in a file. A `head` is the file's first bytes, decompressed and converted from
 * UTF-16, with one character for each byte.
 */
export interface DocumentFormat {
  name: string;
  about: string;
  /** Of the plug-in that declares it. */
  hash?: string;
  /** It is never found from a file's content. */
  onlyByName?: boolean;
  /** The format with arguments in the notation, which its name then holds. */
  configure?(call: Call): DocumentFormat;
  /** The character set that its arguments name in place of UTF-8. */
  encoding?: string;
  /** Whether a file is surely in this format. */
  recognises(head: string): boolean;
  /** Whether a file that no format recognises is worth reading in this one, when the user names it. */
  mayHold(head: string): boolean;
  /** The options that it heeds besides `fields`. */
  takes: readonly Exclude<keyof ReadOptions, 'format' | 'fields'>[];
  layout?(head: string, options: ReadOptions): FileLayout;
  /** The offset just after the last whole record, or 0 when there is none. */
  cut(bytes: Buffer, layout: FileLayout): number;
  /** Where the record after the one at `start` begins, for going on after a fault. Without it the file ends there. */
  next?(block: Buffer, start: number, layout: FileLayout): number;
  /** Whether `cut` is right on bytes that begin anywhere, so that many workers can share one file. */
  seekable: boolean;
  /** Whether workers can share a file that is not seekable, once it has been walked from its start with `cut`. */
  divisible?: boolean;
  /** Whether a file is one document. */
  whole?: boolean;
  /** Whether it has no marks of its own, so that prose can pass for it. */
  table?: boolean;
  /** Whether its reader takes bytes in any encoding. */
  raw?: boolean;
  /** Converts the parts of a block that declare their own character set, keeping its lines. */
  recode?(block: Buffer, collector: Collector): Buffer;
  open(collector: Collector, options: ReadOptions, layout: FileLayout): RecordReader;
}

/** Reads a file, or a range of one. It throws a `ParseError` at bad input. */
export interface RecordReader {
  /** A block is valid UTF-8 unless the format is raw. It ends where `cut` said or, if `last`, with the file. */
  read(block: Buffer, last: boolean): void;
  /** Called after the last block, with its length. */
  end?(offset: number): void;
  /** Turns to another file, after one that had no fault. A reader without this is made anew for each file. */
  restart?(layout: FileLayout): void;
}
