// Reads a corpus file's stored bytes by offset, checks whether they are plain text, and hashes them.
import { closeSync, openSync, readSync } from 'node:fs';
import { blaming } from '../../base/errors.ts';
import { startSha256 } from '../../storage/sha256.ts';
import { HEAD_BYTES } from '../documents/registry.ts';
import { findArchive, findCodec } from '../input/compression/codecs.ts';
import { parquet } from '../input/compression/parquet.ts';
import { bomLength, needsNoConversion } from '../input/encoding.ts';
import { CHUNK_BYTES, type Chunks } from '../input/raw.ts';
import type { Digest } from './piece.ts';

export interface StoredFile {
  path: string;
  name: string;
}

/** The bytes from `start` to `end`, or to the end of the file. Each chunk is overwritten by the next. */
export function* storedChunks(file: StoredFile, start: number, end: number, step = CHUNK_BYTES): Generator<Buffer> {
  const descriptor = blaming(file.name, () => openSync(file.path, 'r'));
  try {
    const space = Buffer.allocUnsafe(Math.min(step, end - start));
    for (let at = start; at < end; ) {
      const size = readSync(descriptor, space, 0, Math.min(space.length, end - at), at);
      if (size === 0) return;
      yield space.subarray(0, size);
      at += size;
    }
  } finally {
    closeSync(descriptor);
  }
}

export function readStored(file: StoredFile, start: number, end: number): Buffer {
  return Buffer.concat(Array.from(storedChunks(file, start, end), (chunk) => Buffer.from(chunk)));
}

export interface Sniffed {
  /** Present if the file needs no decoding. It gives the offset at which the text starts, and its first bytes. */
  plain?: { start: number; head: Buffer };
  /** About how many times larger its text is than the file. */
  ratio: number;
  isParquet?: boolean;
}

export function sniff(file: StoredFile, size = Number.POSITIVE_INFINITY): Sniffed {
  const bytes = readStored(file, 0, Math.min(size, HEAD_BYTES + 3));
  const codec = findCodec(bytes);
  if (codec || findArchive(bytes) || !needsNoConversion(bytes))
    return { ratio: codec?.ratio ?? 1, isParquet: codec === parquet };
  const start = bomLength(bytes);
  return { plain: { start, head: bytes.subarray(start, start + HEAD_BYTES) }, ratio: 1 };
}

/** Hashes a file's bytes as they pass. */
export class Digester {
  private readonly hash = startSha256();
  private bytes = 0;

  add(chunk: Buffer): void {
    this.hash.update(chunk);
    this.bytes += chunk.length;
  }

  async *through(chunks: Chunks): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.add(chunk);
      yield chunk;
    }
  }

  finish(): Digest {
    return { bytes: this.bytes, sha256: this.hash.digest('hex') };
  }
}
