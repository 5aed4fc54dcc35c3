import { InputError } from '../../../base/errors.ts';
import { type Chunks, onlyChunk } from '../raw.ts';
import { repairUtf8 } from '../repair.ts';
import { ByteReader } from './byte-reader.ts';
import type { Archive, ArchiveEntry } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

/** Version 7, ustar, GNU and pax. */
export const tar: Archive = { name: 'tar', recognises: isHeader, entries };

const BLOCK = 512;
const VOLUME_LABEL = 0x56;
const MOST_WHOLE_BYTES = 1 << 16;
const MAX_EXTENSION_BYTES = 1 << 20;

async function* entries(chunks: Chunks, file: string): AsyncGenerator<ArchiveEntry> {
  const reader = new ByteReader(chunks);
  const cut = () => truncated('tar', file);
  let extended: { name?: string; size?: number } = {};
  // Archives may be joined, so the zeros that end one need not end the file.
  for (let more = true; more; ) {
    const header = reader.takeBuffered(BLOCK) ?? (await reader.take(BLOCK));
    if (header.length < BLOCK) throw cut();
    if (header.every((byte) => byte === 0)) {
      more = await reader.skipZeros();
      continue;
    }
    const type = String.fromCharCode(header[156] || 0x30);
    const isExtension = 'LKxg'.includes(type);
    const size = isExtension ? sizeOf(header) : (extended.size ?? sizeOf(header));
    if (!isHeader(header) || !Number.isSafeInteger(size) || size < 0 || (isExtension && size > MAX_EXTENSION_BYTES)) {
      throw corrupt('tar', 'a header is wrong', file);
    }
    if (isExtension) {
      const text = textOf(await reader.take(size));
      if (type === 'L') extended.name = text;
      if (type === 'x') extended = { ...extended, ...parsePax(text) };
    } else {
      const name = extended.name ?? nameOf(header);
      extended = {};
      if (type === 'S') throw new InputError('the tar archive holds a sparse file. Unpack it with tar -xf.', { file });
      const whole = size <= MOST_WHOLE_BYTES ? reader.takeBuffered(size) : undefined;
      const contents = whole ? onlyChunk(whole) : reader.stream(size, cut);
      if ('07'.includes(type) && !name.endsWith('/')) yield { name, chunks: contents, whole };
      else for await (const _ of contents);
    }
    const padding = (BLOCK - (size % BLOCK)) % BLOCK;
    if (!reader.takeBuffered(padding)) await reader.take(padding);
  }
}

/** The checksum is the sum of the header's bytes, with its own eight as spaces. */
function isHeader(header: Buffer): boolean {
  const zero = header.length < BLOCK ? -1 : header.indexOf(0);
  if (zero < 0 || zero >= BLOCK) return false;
  let sum = 0;
  for (let at = 0; at < BLOCK; at++) sum += at >= 148 && at < 156 ? 0x20 : header[at];
  return sum === Number.parseInt(header.toString('latin1', 148, 156), 8);
}

function sizeOf(header: Buffer): number {
  // GNU tar leaves the size of a volume's label blank.
  if (header[156] === VOLUME_LABEL && header[124] === 0) return 0;
  if (header[124] < 0x80) return Number.parseInt(header.toString('latin1', 124, 136), 8);
  return header.subarray(125, 136).reduce((size, byte) => 256 * size + byte, 0);
}

function nameOf(header: Buffer): string {
  const folder = header.toString('latin1', 257, 263) === 'ustar\0' ? textOf(header.subarray(345, 500)) : '';
  return `${folder}${folder && '/'}${textOf(header.subarray(0, 100))}`;
}

function textOf(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return repairUtf8(end < 0 ? bytes : bytes.subarray(0, end)).text.toString();
}

function parsePax(text: string): { name?: string; size?: number } {
  const name = /^\d+ path=(.*)$/m.exec(text)?.[1];
  const size = /^\d+ size=(\d+)$/m.exec(text)?.[1];
  return { ...(name && { name }), ...(size && { size: Number(size) }) };
}
