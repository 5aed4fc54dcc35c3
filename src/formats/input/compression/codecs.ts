// This folder has one file for each compression or archive format. This file lists them, and finds a file's format.
import { bzip2 } from './bzip2.ts';
import type { Archive, Codec } from './codec.ts';
import { compress } from './compress.ts';
import { gzip } from './gzip.ts';
import { parquet } from './parquet.ts';
import { tar } from './tar.ts';
import { xz } from './xz.ts';
import { zip } from './zip.ts';
import { zstd } from './zstd.ts';

const CODECS: readonly Codec[] = [gzip, bzip2, xz, zstd, compress, parquet];
const ARCHIVES: readonly Archive[] = [zip, tar];

/** How many of a file's first bytes are needed to recognise its compression or archive format. */
export const MAGIC_BYTES = 512;

export function findCodec(head: Buffer): Codec | undefined {
  return CODECS.find((codec) => codec.recognises(head));
}

export function isPacked(head: Buffer): boolean {
  return (findCodec(head) ?? findArchive(head)) !== undefined;
}

export function findArchive(head: Buffer): Archive | undefined {
  return ARCHIVES.find((archive) => archive.recognises(head));
}
