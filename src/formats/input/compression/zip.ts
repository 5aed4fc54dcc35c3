// Reads zip archives as a stream, by following the local headers. The usual packages either need to seek to the central
// directory, which a pipe does not allow, or do not verify checksums.
import { createInflateRaw, type InflateRaw, inflateRawSync } from 'node:zlib';
import { errorCode, InputError } from '../../../base/errors.ts';
import { quoted } from '../../../base/phrases.ts';
import { type Chunks, onlyChunk, startsWith } from '../raw.ts';
import { repairUtf8 } from '../repair.ts';
import { ByteReader } from './byte-reader.ts';
import type { Archive, ArchiveEntry } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

/**
 * Supports stored and deflated members, and Zip64. Members are read in order, so they cannot overlap as in a zip bomb.
 */
export const zip: Archive = {
  recognises: (head) => startsWith(head, LOCAL_MARK) || isSplit(head),
  entries,
};

const [LOCAL, DESCRIPTOR, CENTRAL] = [0x04034b50, 0x08074b50, 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
const [ENCRYPTED, SIZE_FOLLOWS] = [1, 8];
const LOCAL_MARK = [0x50, 0x4b, 3, 4];
const DESCRIPTOR_MARK = Buffer.from([0x50, 0x4b, 7, 8]);
/**
 * How much input is inflated at a time. Deflate expands at most about a thousandfold, so this bounds the memory used.
 */
const STEP = 1 << 15;
const MAX_WHOLE_BYTES = 1 << 16;

/** `zip -s` writes one of two marks before the first member, even when the archive turns out to fit in one part. */
function isSplit(head: Buffer): boolean {
  return ['PK\x07\x08', 'PK00'].includes(head.toString('latin1', 0, 4)) && startsWith(head, LOCAL_MARK, 4);
}

async function* entries(chunks: Chunks, file: string): AsyncGenerator<ArchiveEntry> {
  const { default: crc32 } = await import('crc-32');
  const source = new ZipReader(chunks, file, crc32.buf);
  await source.skipSplitMark();
  let members = 0;
  for (; (await source.signature()) === LOCAL; members++) {
    const header = await source.exactly(30);
    const name = repairUtf8(await source.exactly(header.readUInt16LE(26))).text.toString();
    const extra = await source.exactly(header.readUInt16LE(28));
    if (/^(\[Content_Types\]\.xml|xl\/workbook\.xml|_rels\/\.rels|META-INF\/manifest\.xml|mimetype)$/.test(name)) {
      throw new InputError('this is a workbook or an office document. Save it as text or CSV.', { file });
    }
    if (header[6] & ENCRYPTED || ![STORED, DEFLATED].includes(header.readUInt16LE(8))) {
      throw new InputError(
        `${quoted(name)} is encrypted, or compressed by a method other than deflate. Unpack it with unzip.`,
        { file },
      );
    }
    const zip64 = zip64Field(extra);
    const whole = zip64 ? undefined : source.wholeContents(header);
    const contents = whole ? onlyChunk(whole) : source.contents(header, zip64, name);
    if (name.endsWith('/')) for await (const _ of contents);
    else yield { name, chunks: contents, whole };
  }
  for (; (await source.signature()) === CENTRAL; members--) {
    const header = await source.exactly(46);
    await source.exactly(header.readUInt16LE(28) + header.readUInt16LE(30) + header.readUInt16LE(32));
  }
  if (members !== 0) throw corrupt('zip', 'its directory does not match its members', file);
  await source.exactly(22);
}

function zip64Field(extra: Buffer): Buffer | undefined {
  for (let at = 0; at + 20 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === 1) return extra.subarray(at + 4);
  }
  return undefined;
}

/** The deflated data at the start of `input` and its stored size, unless it is large, cut short or damaged. */
function inflateWhole(input: Buffer): { bytes: Buffer; used: number } | undefined {
  try {
    const options = { info: true, maxOutputLength: MAX_WHOLE_BYTES, chunkSize: 2048 };
    const { buffer, engine } = inflateRawSync(input, options) as unknown as { buffer: Buffer; engine: InflateRaw };
    return { bytes: buffer, used: engine.bytesWritten };
  } catch {
    return undefined;
  }
}

class ZipReader extends ByteReader {
  private split = false;

  constructor(
    chunks: Chunks,
    private readonly file: string,
    private readonly crc32: (bytes: Buffer, before: number) => number,
  ) {
    super(chunks);
  }

  async skipSplitMark(): Promise<void> {
    this.split = isSplit(await this.peek(8));
    if (this.split) this.drop(4);
  }

  async signature(): Promise<number> {
    return (await this.atLeast(4)).readUInt32LE();
  }

  async exactly(size: number): Promise<Buffer> {
    await this.atLeast(size);
    return this.take(size);
  }

  /**
   * The fast path for a small, undamaged member that is already buffered. For any other it consumes nothing and returns
   * undefined, and `contents` must be used.
   */
  wholeContents(header: Buffer): Buffer | undefined {
    const sizeFollows = (header[6] & SIZE_FOLLOWS) !== 0;
    const held = this.buffered.subarray(0, MAX_WHOLE_BYTES);
    const size = header.readUInt32LE(18);
    if (size > held.length || (sizeFollows && header[8] === STORED)) return undefined;
    const found = header[8] === STORED ? { bytes: held.subarray(0, size), used: size } : inflateWhole(held);
    if (!found) return undefined;
    const { bytes, used } = found;
    const hasDescriptor = sizeFollows && used + 20 <= held.length && held.readUInt32LE(used) === DESCRIPTOR;
    if (sizeFollows && !(hasDescriptor && [LOCAL, CENTRAL].includes(held.readUInt32LE(used + 16)))) return undefined;
    if (this.crc32(bytes, 0) !== (sizeFollows ? held.readInt32LE(used + 4) : header.readInt32LE(14))) return undefined;
    this.drop(sizeFollows ? used + 16 : used);
    return bytes;
  }

  async *contents(header: Buffer, zip64: Buffer | undefined, name: string): AsyncGenerator<Buffer> {
    const sizeFollows = (header[6] & SIZE_FOLLOWS) !== 0;
    const size = zip64 ? Number(zip64.readBigUInt64LE(8)) : header.readUInt32LE(18);
    const stored = () => (sizeFollows ? this.untilDescriptor() : this.stream(size, () => this.endsEarly()));
    let crc = 0;
    for await (const chunk of header[8] === DEFLATED ? this.inflated() : stored()) {
      crc = this.crc32(chunk, crc);
      yield chunk;
    }
    if (sizeFollows && (await this.signature()) === DESCRIPTOR) this.drop(4);
    const expected = sizeFollows ? (await this.exactly(12)).readInt32LE() : header.readInt32LE(14);
    // Java gives a descriptor 64-bit sizes without saying so in the header.
    if (sizeFollows && (zip64 || ![LOCAL, CENTRAL].includes(await this.signature()))) await this.exactly(8);
    if (crc !== expected) throw corrupt('zip', `the checksum of ${quoted(name)} is wrong`, this.file);
  }

  private endsEarly(): InputError {
    if (!this.split) return truncated('zip', this.file);
    const cause = 'the zip data is truncated, or is the first part of a split archive.';
    return new InputError(`${cause} Join the parts with zip -s 0 NAME.zip --out WHOLE.zip.`, { file: this.file });
  }

  private async atLeast(size: number): Promise<Buffer> {
    const bytes = await this.peek(size);
    if (bytes.length < size) throw this.endsEarly();
    return bytes;
  }

  /** Inflates a member without knowing its size. The member has ended when zlib leaves some input unused. */
  private async *inflated(): AsyncGenerator<Buffer> {
    const inflater = createInflateRaw({ chunkSize: 1 << 16 });
    const output: Buffer[] = [];
    inflater.on('data', (chunk) => output.push(chunk));
    try {
      for (let ended = false; !ended; ) {
        const input = (await this.atLeast(1)).subarray(0, STEP);
        const before = inflater.bytesWritten;
        await new Promise<void>((resolve, reject) => {
          inflater.removeAllListeners('error').on('error', reject);
          inflater.write(input, (error) => (error ? reject(error) : resolve()));
        });
        while (inflater.read() !== null);
        this.drop(inflater.bytesWritten - before);
        ended = inflater.bytesWritten - before < input.length;
        yield* output.splice(0);
      }
    } catch (error) {
      throw errorCode(error) === 'Z_DATA_ERROR' ? corrupt('zip', 'a block is wrong', this.file) : error;
    } finally {
      inflater.destroy();
    }
  }

  /** A stored member of unknown size ends at the first descriptor that gives the size so far. */
  private async *untilDescriptor(): AsyncGenerator<Buffer> {
    for (let size = 0; ; ) {
      const bytes = await this.atLeast(16);
      const mark = bytes.indexOf(DESCRIPTOR_MARK);
      if (mark === 0 && bytes.readUInt32LE(8) === size % 2 ** 32) return;
      const length = mark < 0 ? bytes.length - 3 : Math.max(1, mark);
      size += length;
      yield await this.take(length);
    }
  }
}
