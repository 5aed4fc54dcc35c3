// Stores the list of the files that an index was built from. The manifest, which every query reads, holds only the
// first few. A separate file holds the rest.
import { StringDecoder } from 'node:string_decoder';
import type { SourceFile } from '../../formats/corpus/piece.ts';
import { packSources, unpackSources } from '../../formats/corpus/sources.ts';
import { CheckedFile, type FileRecord } from './checked-file.ts';
import { type FileTarget, writeCheckedFile } from './checked-writer.ts';
import { formatVersionOf, type Manifest, readManifest } from './manifest.ts';

export type SourceList = Pick<Manifest, 'sources' | 'moreSources'>;

const MOST_IN_MANIFEST = 32;
const BLOCK_SOURCES = 256;
export const SOURCE_CHUNK_BYTES = 1 << 16;

/** Returns an index's first sources, up to `most` of them, and the total number. */
export function listSources(
  folder: string,
  most = Number.POSITIVE_INFINITY,
): { sources: SourceFile[]; count: number; formatVersion: number } {
  return withLatestManifest(folder, (manifest) => ({
    sources: take(readSources(folder, manifest), most),
    count: manifest.sources.length + (manifest.moreSources?.count ?? 0),
    formatVersion: formatVersionOf(manifest),
  }));
}

/** Checks every page of the file of sources, and returns how many such files there are: one or none. */
export function verifySources(folder: string): number {
  return withLatestManifest(folder, ({ moreSources }) => {
    if (!moreSources) return 0;
    const file = new CheckedFile(folder, moreSources.file);
    try {
      file.verify();
      return 1;
    } finally {
      file.close();
    }
  });
}

/** Calls `use` again with the new manifest if it fails because a writer has just replaced the index. */
function withLatestManifest<Result>(folder: string, use: (manifest: Manifest) => Result): Result {
  const manifest = readManifest(folder);
  try {
    return use(manifest);
  } catch (error) {
    if (readManifest(folder).generation === manifest.generation) throw error;
    return withLatestManifest(folder, use);
  }
}

export function* readSources(folder: string, { sources, moreSources }: SourceList): Generator<SourceFile> {
  yield* sources;
  if (moreSources) yield* parseSources(chunksOf(folder, moreSources.file));
}

/** Parses text that has a packed block of sources on each line. */
export function* parseSources(chunks: Iterable<Buffer>): Generator<SourceFile> {
  const decoder = new StringDecoder();
  let rest = '';
  for (const chunk of chunks) {
    const lines = (rest + decoder.write(chunk)).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) yield* unpackSources(line);
  }
}

/** Joins some lists into one. The file is written only if the manifest cannot hold them all. */
export function writeSources(lists: readonly Iterable<SourceFile>[], target: FileTarget): SourceList {
  const all = (function* () {
    for (const list of lists) yield* list;
  })();
  const sources = take(all, MOST_IN_MANIFEST);
  let block = take(all, BLOCK_SOURCES);
  if (block.length === 0) return { sources };
  let count = 0;
  const file = writeCheckedFile(target, 1, (write) => {
    for (; block.length > 0; block = take(all, BLOCK_SOURCES)) {
      write(0, Buffer.from(`${packSources(block)}\n`));
      count += block.length;
    }
  });
  return { sources, moreSources: { count, file } };
}

function take(sources: Iterator<SourceFile>, most: number): SourceFile[] {
  const taken: SourceFile[] = [];
  while (taken.length < most) {
    const next = sources.next();
    if (next.done) break;
    taken.push(next.value);
  }
  return taken;
}

function* chunksOf(folder: string, record: FileRecord): Generator<Buffer> {
  const file = new CheckedFile(folder, record);
  const [size] = record.sections;
  try {
    for (let at = 0; at < size; at += SOURCE_CHUNK_BYTES)
      yield file.read(0, at, Math.min(SOURCE_CHUNK_BYTES, size - at));
  } finally {
    file.close();
  }
}
