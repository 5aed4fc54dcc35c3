// Reads tar archives (version 7, ustar, GNU and pax) as a stream. The tar package parses the headers. We step over the
// blocks ourselves, because its streaming parser is slower on an archive of many small members.
import type { Header } from 'tar/header';
import { InputError } from '../../../base/errors.ts';
import { type Chunks, onlyChunk } from '../raw.ts';
import { repairUtf8 } from '../repair.ts';
import { ByteReader } from './byte-reader.ts';
import type { Archive, ArchiveEntry } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

export const tar: Archive = { recognises: isHeader, entries };

const BLOCK = 512;
const MAX_WHOLE_BYTES = 1 << 16;
const MAX_EXTENSION_BYTES = 1 << 20;
/** The types of header that describe later members: GNU's long name and long link, and pax's local and global records. */
const EXTENSIONS = ['L', 'K', 'x', 'g'];

async function* entries(chunks: Chunks, file: string): AsyncGenerator<ArchiveEntry> {
  const [{ Header }, { Pax }] = await Promise.all([import('tar/header'), import('tar/pax')]);
  const reader = new ByteReader(chunks);
  const endsEarly = () => truncated('tar', file);
  const badHeader = () => corrupt('tar', 'a header is wrong', file);
  /** What extension headers have said about the next member. */
  let extended: { path?: string; size?: number } | undefined;

  function parseHeader(block: Buffer): Header {
    try {
      return new Header(block, 0, extended);
    } catch {
      // The package throws at a malformed number.
      throw badHeader();
    }
  }

  for (;;) {
    const block = reader.takeBuffered(BLOCK) ?? (await reader.take(BLOCK));
    if (block.length < BLOCK) throw endsEarly();
    if (block.every((byte) => byte === 0)) {
      // Zeros end an archive, but another may have been appended to it.
      if (await reader.skipZeros()) continue;
      return;
    }
    if (!isHeader(block)) throw badHeader();
    const typeKey = String.fromCharCode(block[156]);
    let size: number;
    if (EXTENSIONS.includes(typeKey)) {
      // Only the size matters here. A pax archive has such a header for every member, so a full parse would be slow.
      size = Number.parseInt(block.toString('latin1', 124, 136), 8);
      if (!(size >= 0 && size <= MAX_EXTENSION_BYTES)) throw badHeader();
      const text = decodeText(await reader.take(size));
      if (typeKey === 'L') extended = { ...extended, path: text };
      // Most pax headers hold only times, and are not worth parsing.
      if (typeKey === 'x' && / (path|size)=/.test(text)) {
        const pax = Pax.parse(text);
        // The package drops a path that was not UTF-8, since decoding it has changed the length of its record.
        const path = pax.path || /^\d+ path=(.+)$/m.exec(text)?.[1] || extended?.path;
        extended = { path, size: pax.size ?? extended?.size };
      }
    } else {
      const header = parseHeader(block);
      const { type } = header;
      // GNU tar leaves the size of a volume label blank.
      size = header.size ?? (type === 'TapeVolumeHeader' ? 0 : -1);
      if (size < 0) throw badHeader();
      if (type === 'SparseFile')
        throw new InputError('the tar archive holds a sparse file. Unpack it with tar -xf.', { file });
      const name = extended?.path ?? nameOf(header, block);
      extended = undefined;
      const whole = size <= MAX_WHOLE_BYTES ? reader.takeBuffered(size) : undefined;
      const contents = whole ? onlyChunk(whole) : reader.stream(size, endsEarly);
      if (type === 'File' || type === 'ContiguousFile') yield { name, chunks: contents, whole };
      else for await (const _ of contents);
    }
    const padding = (BLOCK - (size % BLOCK)) % BLOCK;
    if (!reader.takeBuffered(padding)) await reader.take(padding);
  }
}

/**
 * Old archives have no magic number, so a header is recognised by its checksum: the sum of its bytes, counting the
 * checksum's own eight as spaces. Every input file is tested this way, without loading the package.
 */
function isHeader(block: Buffer): boolean {
  const zero = block.length < BLOCK ? -1 : block.indexOf(0);
  if (zero < 0 || zero >= BLOCK) return false;
  let sum = 0;
  for (let at = 0; at < BLOCK; at++) sum += at >= 148 && at < 156 ? 0x20 : block[at];
  return sum === Number.parseInt(block.toString('latin1', 148, 156), 8);
}

/** The package replaces bytes that are not UTF-8. A name may become a docno, so we read those as Windows-1252. */
function nameOf({ path = '' }: Header, block: Buffer): string {
  if (!path.includes('\ufffd')) return path;
  const folder = block.toString('latin1', 257, 263) === 'ustar\0' ? decodeText(block.subarray(345, 500)) : '';
  return `${folder}${folder && '/'}${decodeText(block.subarray(0, 100))}`;
}

function decodeText(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return repairUtf8(end < 0 ? bytes : bytes.subarray(0, end)).text.toString();
}
