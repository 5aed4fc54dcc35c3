// Undoes any nesting of compression and archives, with limits that guard against decompression bombs.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import type { DecodeHints } from './compression/codec.ts';
import { findArchive, findCodec, isPacked, MAGIC_BYTES } from './compression/codecs.ts';
import { type Chunks, failing, onlyChunk, peek } from './raw.ts';

/** The limit on nested codecs and archives. A .tar.gz of .gz files has three layers. */
const MAX_LAYERS = 6;
/** The limit on expansion. Text compresses 3 to 10 times, and the most repetitive crawls about 50 times. */
export const MAX_RATIO = 500;
const ALWAYS_ALLOWED_BYTES = 256 << 20;
const MAX_WHOLE_BYTES = 1 << 20;

/** A fully decompressed file, or one member of an archive. */
export interface Unpacked {
  /**
   * The member's path in the archive, including those of any nested archives. It is only a label, and is never opened.
   */
  member?: string;
  /** The name to use in messages, such as `disk.tar(fr/0104.z)`. */
  name: string;
  /** Valid until the next member is asked for. It need not be read. */
  chunks: Chunks;
  /** The same bytes, for a small member. */
  whole?: Buffer;
}

/** Undoes every layer of compression and archiving. A member that is damaged fails only when it is read. */
export async function* unpack(stored: Chunks, file: string, hints: DecodeHints = {}): AsyncGenerator<Unpacked> {
  let storedBytes = 0;
  let unpackedBytes = 0;
  const source = stored[Symbol.asyncIterator]();
  const outermost = counting(unclosable(source), (size) => {
    storedBytes += size;
  });
  function count(size: number): void {
    unpackedBytes += size;
    if (unpackedBytes <= Math.max(ALWAYS_ALLOWED_BYTES, MAX_RATIO * Math.max(storedBytes, hints.size ?? 0))) return;
    const cause = `it unpacks to more than the limit of ${MAX_RATIO} times its size. If the file is not damaged, unpack it first.`;
    throw new InputError(cause, { file });
  }
  const bounded = (chunks: Chunks) => counting(chunks, count);

  async function* open(packed: Chunks, member: string | undefined, layers: number): AsyncGenerator<Unpacked> {
    const name = member === undefined ? file : memberName(file, member);
    const { head, chunks } = await peek(packed, MAGIC_BYTES).catch((error) => ({
      head: Buffer.alloc(0),
      chunks: failing(error),
    }));
    const codec = findCodec(head);
    const archive = codec ? undefined : findArchive(head);
    if ((codec || archive) && layers === MAX_LAYERS) {
      const cause = `it is compressed or archived more than ${MAX_LAYERS} times over. Unpack it first.`;
      yield { member, name, chunks: failing(new InputError(cause, { file: name })) };
    } else if (codec) {
      const own = layers === 0 ? hints : { textOnly: hints.textOnly };
      yield* open(bounded(codec.decode(chunks, name, own)), member, layers + 1);
    } else if (!archive) yield { member, name, chunks };
    else {
      for await (const entry of archive.entries(chunks, name)) {
        const own = entry.name.replace(/^(\.?\/)+/, '');
        const path = member === undefined ? own : `${member}/${own}`;
        const whole = entry.whole && layers + 1 < MAX_LAYERS ? unpackWhole(entry.whole) : undefined;
        if (whole) {
          count(whole.length);
          yield { member: path, name: memberName(file, path), chunks: onlyChunk(whole), whole };
          continue;
        }
        const contents = bounded(entry.chunks)[Symbol.asyncIterator]();
        yield* open(unclosable(contents), path, layers + 1);
        await drain(contents);
      }
    }
  }

  try {
    yield* open(outermost, undefined, 0);
    await drain(source);
  } finally {
    await source.return?.();
  }
}

/**
 * Decompresses an input that must be a single file, such as topics, qrels or a run. An archive of several is refused.
 */
export async function* decompressed(stored: Chunks, file: string): AsyncGenerator<Buffer> {
  let first: string | undefined;
  for await (const { member = '', chunks } of unpack(stored, file)) {
    if (isHidden(member)) continue;
    if (first !== undefined) {
      const cause = `expected one file in this archive, found ${quoted(first)} and ${quoted(member)}. Unpack it, and name one.`;
      throw new InputError(cause, { file });
    }
    first = member;
    yield* chunks;
  }
}

/** Whether a member is hidden, like the `._name` files that macOS adds to archives. */
export function isHidden(member: string): boolean {
  return /(^|\/)(\.(?!\.?\/)|__MACOSX\/)/.test(member);
}

/** How messages name a member of an archive. */
export function memberName(file: string, member: string): string {
  return `${file === '-' ? 'stdin' : file}(${member.replace(/\p{Cc}/gu, '?').slice(0, 300)})`;
}

/** The contents of a small file that is not packed, or that its codec can decode in one step. */
export function unpackWhole(stored: Buffer): Buffer | undefined {
  const codec = findCodec(stored);
  const contents = codec ? codec.decodeWhole?.(stored, MAX_WHOLE_BYTES) : stored;
  return contents && !isPacked(contents) ? contents : undefined;
}

/** Wraps an iterator so that a consumer which stops early does not close it. */
function unclosable(source: AsyncIterator<Buffer>): Chunks {
  return { [Symbol.asyncIterator]: () => ({ next: () => source.next() }) };
}

async function drain(source: AsyncIterator<Buffer>): Promise<void> {
  while (!(await source.next()).done);
}

async function* counting(chunks: Chunks, see: (size: number) => void): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    see(chunk.length);
    if (chunk.length > 0) yield chunk;
  }
}
