import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { AnalyserSettings } from '../../analysis/analyser.ts';
import { blamePath, InputError } from '../../base/errors.ts';
import { MANIFEST, WORK } from '../../formats/corpus/index-names.ts';
import type { SourceFile } from '../../formats/corpus/piece.ts';
import { damagedIndex, type FileRecord } from './checked-file.ts';
import { checksumOf, flushToDisk } from './checked-writer.ts';

export const FORMAT_VERSION = 1;
export { MANIFEST };
/** Limits that keep a segment's counts within 32 bits. */
export const MOST_DOCUMENTS = 2 ** 24;
export const MOST_TOKENS = 2 ** 30;

/** What each posting holds beside its document and frequency. */
export interface IndexLayout {
  fields: string[];
  positions: boolean;
  /** Whether segments keep their documents' text. */
  storeText?: boolean;
  /** The lexicon of a pruned index also holds the full collection's statistics, and where each tier lies. */
  pruning?: Pruning;
}

/** The steps that made a pruned index, in order. pruning/settings.ts describes them. The limits on df are counts. */
export interface Pruning {
  minDf?: number;
  maxDf?: number;
  champions?: number;
  keep?: number;
  keepModel?: string;
  tiers?: number[];
}

/**
 * `starts` has each partition's first document, which starts a segment, or its first term (bytes, as Latin-1), which
 * starts a shard of every segment. It is shorter than `count` where there are too few documents or terms.
 */
export type Partitioning =
  { by: 'document'; count: number; starts: number[] } | { by: 'term'; count: number; starts: string[] };

/** The terms from `from` up to but not including `to`, which is empty for the last range. Both are bytes as Latin-1. */
export interface TermRange {
  from: string;
  to: string;
}

/** The posting lists and lexicon of a range of terms. */
export interface ShardRecord {
  /** No term of the shard is less than this, and no term of the shards before it is as great. Bytes, as Latin-1. */
  from: string;
  terms: number;
  postings: number;
  file: FileRecord;
}

/** Of a run whose frequencies were given and not counted. */
export interface SegmentWeights {
  largest: number;
  /** The sum of each document's largest, which no term's total passes. It is limited in place of the run's tokens. */
  mostFrequency: number;
}

/** An immutable index of consecutive documents. */
export interface SegmentRecord {
  documents: number;
  tokens: number;
  fieldTokens: number[];
  /** Lengths and docnos. */
  file: FileRecord;
  shards: ShardRecord[];
  text?: FileRecord;
  weights?: SegmentWeights;
}

export interface StoredSegment {
  folder: string;
  segment: SegmentRecord;
}

/** All that a reader needs to know of one state of an index. */
export interface Contents extends IndexLayout {
  analyser: AnalyserSettings;
  /** In an index of term vectors, what their weights were multiplied by. */
  weightScale?: number;
  /** Where every frequency was given and not counted, none is above this. */
  largestWeight?: number;
  /** Distinct terms over all segments. */
  terms: number;
  segments: SegmentRecord[];
  partitioning?: Partitioning;
  /** In a pruned index, what the full one holds. */
  unpruned?: { terms: number; postings: number };
}

export interface Manifest {
  /** Rises with each change, and starts the names of the files that the change wrote. */
  generation: number;
  contents: Contents;
  /** The first of the files that were indexed. source-list.ts reads them all. */
  sources: SourceFile[];
  moreSources?: { count: number; file: FileRecord };
}

export function hasManifest(folder: string): boolean {
  return existsSync(join(folder, MANIFEST));
}

export function filesOf(segments: readonly SegmentRecord[]): FileRecord[] {
  return segments.flatMap((segment) => [
    segment.file,
    ...segment.shards.map((shard) => shard.file),
    ...(segment.text ? [segment.text] : []),
  ]);
}

/** The segments' files, and the list of sources if that has a file. */
export function filesOfIndex({ contents, moreSources }: Manifest): FileRecord[] {
  return [...filesOf(contents.segments), ...(moreSources ? [moreSources.file] : [])];
}

export function readManifest(folder: string): Manifest {
  const file = join(folder, MANIFEST);
  if (!hasManifest(folder)) {
    if (existsSync(join(folder, WORK)))
      throw new InputError('this index is not finished. If its whippet index has ended, run that again to resume.', {
        file: folder,
      });
    const found = existsSync(folder) ? 'this is not a whippet index' : 'there is no index here';
    throw new InputError(`${found}. Make one with: whippet index CORPUS -i FOLDER`, { file: folder });
  }
  const { version, checksum, ...manifest } = parseManifest(file);
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    const cause = `this index has format version ${version}, and this whippet reads up to ${FORMAT_VERSION}. Upgrade whippet.`;
    throw new InputError(cause, { file: folder });
  }
  if (checksum !== checksumOfJson({ version, ...manifest }))
    throw damagedIndex(file, 'the manifest fails its checksum');
  return manifest as unknown as Manifest;
}

/** Writes a manifest through to the disk. Renaming it into place is what changes an index. */
export function writeManifest(path: string, manifest: Manifest): void {
  const body = { version: FORMAT_VERSION, ...manifest };
  writeFileSync(path, `${JSON.stringify({ ...body, checksum: checksumOfJson(body) })}\n`);
  flushToDisk(path);
}

function parseManifest(file: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(readFileSync(file, 'utf8')) };
  } catch (error) {
    throw error instanceof SyntaxError ? damagedIndex(file, 'the manifest is not JSON') : blamePath(error, file);
  }
}

function checksumOfJson(value: unknown): number {
  return checksumOf(Buffer.from(JSON.stringify(value)));
}
