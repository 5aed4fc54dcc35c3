import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { TOO_LONG } from '../documents/fault.ts';
import { HEAD_BYTES } from '../documents/list.ts';
import { NO_SINK } from '../documents/no-sink.ts';
import type { Chunks } from '../input/raw.ts';
import { Cutter, examine } from './cutter.ts';
import { BETWEEN_NAMES, endOfMembers, HIDDEN, isGroup, MOST_IN_GROUP, MOST_IN_PIECE, SMALL_BYTES } from './groups.ts';
import type { MemberGroup, Part, Piece, ReadOptions } from './piece.ts';
import { readPiece } from './read.ts';
import { Digester } from './stored.ts';
import { type StreamedText, streamedTexts } from './streamed.ts';

/** Copies the text of a stream, or of its members, into `folder`, and yields each piece once it has been written. */
export async function* spoolPieces(
  stored: Chunks,
  origin: Pick<Part, 'source' | 'name' | 'id' | 'loose'>,
  options: ReadOptions,
  { folder, pieceBytes }: { folder: string; pieceBytes: number },
): AsyncGenerator<Piece> {
  const path = resolve(folder, `${randomUUID()}.spool`);
  await mkdir(folder, { recursive: true });
  const spool = new Spool(await open(path, 'wx'), { ...origin, path }, options, pieceBytes);
  try {
    const digester = new Digester();
    let batch = { parts: [] as (Part | MemberGroup)[], bytes: 0 };
    let texts = 0;
    for await (const part of spool.parts(streamedTexts(digester.through(stored), origin, options))) {
      // A full batch is held only where it may be the last, which must carry the digest.
      if (batch.bytes >= pieceBytes || texts >= MOST_IN_PIECE) {
        yield batch;
        batch = { parts: [], bytes: 0 };
        texts = 0;
      }
      batch.parts.push(part);
      texts += isGroup(part) ? part.sizes.length : 1;
      if (isGroup(part)) batch.bytes += endOfMembers(part) - part.start;
      else if (part.range) batch.bytes += part.range.end - part.range.start;
      if (isGroup(part) || part.range?.last) continue;
      yield batch;
      batch = { parts: [], bytes: 0 };
      texts = 0;
    }
    const last = batch.parts.at(-1);
    if (!last) return;
    last.digest = digester.finish();
    yield batch;
  } finally {
    await spool.file.close();
  }
}

class Spool {
  private size = 0;
  /** Small members that wait to be written as one group. */
  private waiting: { id: string; member: number; text?: Buffer }[] = [];
  private waitingBytes = 0;

  constructor(
    readonly file: FileHandle,
    private readonly whole: Part,
    private readonly options: ReadOptions,
    private readonly pieceBytes: number,
  ) {}

  /** Yields each part once its text is in the file. */
  async *parts(texts: AsyncIterable<StreamedText>): AsyncGenerator<Part | MemberGroup> {
    const mostBytes = Math.min(SMALL_BYTES, this.pieceBytes);
    for await (const text of texts) {
      const { id, member, hidden, head } = text;
      // A head that is not full is all of the text.
      const isSmall = hidden || (head && head.length < Math.min(HEAD_BYTES, mostBytes));
      const joins = isSmall && member !== undefined && !id.includes(BETWEEN_NAMES);
      if (joins) {
        this.waiting.push({ id, member, text: head });
        this.waitingBytes += head?.length ?? 0;
      }
      if (!joins || this.waiting.length === MOST_IN_GROUP || this.waitingBytes >= mostBytes) yield* this.writeGroup();
      if (!joins) yield* this.add(text);
    }
    yield* this.writeGroup();
  }

  private async *writeGroup(): AsyncGenerator<MemberGroup> {
    const { waiting, size: start } = this;
    if (waiting.length === 0) return;
    await this.file.writeFile(Buffer.concat(waiting.flatMap(({ text }) => text ?? [])));
    this.size += this.waitingBytes;
    this.waiting = [];
    this.waitingBytes = 0;
    const { source, name: archive, path, loose } = this.whole;
    const ids = waiting.map(({ id }) => id).join(BETWEEN_NAMES);
    const sizes = waiting.map(({ text }) => text?.length ?? HIDDEN);
    yield { source, archive, path, loose, firstMember: waiting[0].member, ids, start, sizes };
  }

  private async *add({ name, id, member, head, chunks }: StreamedText): AsyncGenerator<Part> {
    const { options } = this;
    const part: Part = { ...this.whole, name, id, member, archive: this.whole.name, base: this.size };
    const found = examine(head, part, options);
    const cutter = new Cutter(part, found, this.size, this.pieceBytes);
    try {
      for await (const chunk of chunks) {
        if (!found.format) continue;
        await this.file.writeFile(chunk);
        this.size += chunk.length;
        for (const range of cutter.cut(this.size)) yield { ...part, range };
        if (!cutter.stuck) continue;
        if (options.skipErrors) break;
        // Reading the rest as one piece reports the first fault in it, with its line.
        await readPiece({ parts: [{ ...part, range: cutter.rest(this.size) }], bytes: this.size }, options, NO_SINK);
        throw new InputError(TOO_LONG, { file: name });
      }
    } catch (error) {
      if (!options.skipErrors || !(error instanceof InputError)) throw error;
      part.damage = error.message;
    }
    yield { ...part, range: cutter.rest(this.size) };
  }
}
