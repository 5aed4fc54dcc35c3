// What passes between the planner, the workers and the summary. All of it is JSON.
import type { Note } from '../documents/collector.ts';
import type { FileLayout } from '../documents/format.ts';

export type { ReadOptions } from '../documents/format.ts';

/** One task's share of a corpus. */
export interface CorpusPiece {
  parts: (FilePart | SmallFileGroup)[];
  /** About how much decoded text it holds. A compressed file that is a small share of the corpus is never cut. */
  bytes: number;
}

/** A file, or a member of an archive. */
export interface TextOrigin {
  /** Its path as the user gave it, with any member's name in brackets. */
  name: string;
  /** Its path below the folder or archive that holds it, or else its last part. */
  id: string;
  /** A member's position in its archive. */
  member?: number;
}

/** A file, or a range of one. */
export interface FilePart extends TextOrigin {
  /** The file's position in the corpus. */
  source: number;
  /** The absolute path to read: the file itself, or its decoded copy in the spool. */
  path: string;
  /** The size of the file when the work was planned. A spool file has none, since it may still be growing. */
  size?: number;
  range?: RecordRange;
  /** Whether the corpus is of files that are one document each. */
  loose?: boolean;
  /** In the spool: the name of the file that was copied, and where this text starts. */
  archive?: string;
  base?: number;
  /** Why the text ends early, when errors are skipped. */
  damage?: string;
  /** On the last part of a spooled file: the digest of the original. */
  digest?: Digest;
}

export type SmallFileGroup = FileGroup | MemberGroup;

/** Consecutive small files. */
export interface FileGroup {
  /** The first file's position in the corpus. */
  source: number;
  /** The folder that was named, with a separator at its end, and its absolute path. Empty for files that were named. */
  folder: string;
  path: string;
  /** The files' paths from there, joined into one string to save memory. */
  names: string;
  sizes: number[];
  /** It differs if any of the files is written to between one plan and the next. */
  state: string;
  loose?: boolean;
}

/** Consecutive small members of an archive, whose texts follow each other in the spool from `start`. */
export interface MemberGroup extends Pick<FilePart, 'source' | 'path' | 'loose' | 'digest'> {
  archive: string;
  firstMember: number;
  /** Joined like the names of a group of files. */
  ids: string;
  start: number;
  sizes: number[];
}

/** Whole records of plain text. */
export interface RecordRange {
  start: number;
  end: number;
  /** Whether it is the first range of its file, and the last. */
  first: boolean;
  last: boolean;
  format?: string;
  looksLike?: string;
  layout: FileLayout;
}

/** Of a file as it is stored. */
export interface Digest {
  bytes: number;
  sha256: string;
}

export interface PieceReport {
  documents: number;
  parts: PartReport[];
  /** For each part its share of a source, or for a group of files a block that `packSources` made. */
  sources: (SourceShare | string)[];
  /** The tags, keys and columns met, in lower case. */
  labels: string[];
  /** The keys whose text was left out by default. */
  unindexed: string[];
}

export interface PartReport {
  source: number;
  name: string;
  /** A member's position in its archive. */
  member?: number;
  /** How many files the counts cover: the one that is named, and any later ones with the same outcome. */
  files: number;
  /** The format that it was read in, if any. */
  format?: string;
  /** The format that it seems to be in, where that is not the one named. */
  looksLike?: string;
  documents: number;
  /** How many of them have no key that is indexed. */
  textless: number;
  /** What was skipped or repaired. */
  notes: (Note & { count: number })[];
  skipped?: Skipped;
  /** Whether the file has no bytes. */
  empty: boolean;
}

/** What one part gave of a file. */
export interface SourceShare {
  source: number;
  path: string;
  /** Those that gave documents. */
  formats: string[];
  documents: number;
  /** On one share of each file. */
  digest?: Digest;
}

/** How many of one file's skipped records are listed. */
export const MAX_LISTED = 100;

/** Each fault is given as its place and its cause. */
export interface Skipped {
  records: number;
  listed: string[];
  /** The faults after which nothing more could be read. */
  rests: string[];
}

/** A file that an index was built from. */
export interface SourceFile extends Digest {
  path: string;
  /** Of an archive, those of its members, joined by `+`. */
  format: string;
  documents: number;
}
