// Writes a command's output, such as a run, to a file or stdout.
import { errorCode } from '../base/errors.ts';
import { ClosedPipe } from './closed-pipe.ts';
import { type Destination, findTarget, openDestination } from './destination.ts';

export type OutputChunks = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

const BATCH_BYTES = 1 << 18;
/** At zlib's default level, compressing a run would take far longer than computing it. */
const GZIP_LEVEL = 3;

/**
 * Writes to a file, which appears whole or not at all, or to stdout when `path` is `-` or undefined. A name that ends
 * in .gz is compressed. A bad path is refused before the first chunk is drawn, and a chunk's memory may be reused once
 * the next is asked for. When a pipe's reader has gone this rejects with ClosedPipe, on which a command ends quietly.
 */
export async function writeOutput(path: string | undefined, chunks: OutputChunks): Promise<void> {
  const destination = await openDestination(path);
  function blame(error: Error): never {
    // The system's error for a failed write names no file.
    throw errorCode(error) === 'EPIPE'
      ? new ClosedPipe()
      : Object.assign(error, { path: path === '-' ? undefined : path });
  }
  const write = (bytes: Uint8Array) => destination.write(bytes).catch(blame);
  try {
    if (path?.toLowerCase().endsWith('.gz')) await compress(batches(chunks), write);
    else for await (const batch of batches(chunks)) await write(batch);
    await destination.commit().catch(blame);
  } finally {
    await destination.release();
  }
}

/** Refuses a path that `writeOutput` would refuse, for a command that has long work to do before it writes. */
export function checkOutput(path: string | undefined): void {
  findTarget(path);
}

/**
 * Joins small chunks into batches, and passes large ones on without a copy. A batch is valid until the next is read.
 */
async function* batches(chunks: OutputChunks): AsyncGenerator<Uint8Array> {
  const batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
  let used = 0;
  for await (const chunk of chunks) {
    const isText = typeof chunk === 'string';
    const most = isText ? 3 * chunk.length : chunk.length;
    if (used > 0 && used + most > BATCH_BYTES) {
      yield batch.subarray(0, used);
      used = 0;
    }
    if (most > BATCH_BYTES) yield isText ? Buffer.from(chunk) : chunk;
    else if (isText) used += batch.write(chunk, used);
    else {
      batch.set(chunk, used);
      used += chunk.length;
    }
  }
  if (used > 0) yield batch.subarray(0, used);
}

async function compress(source: AsyncIterable<Uint8Array>, write: Destination['write']): Promise<void> {
  const [{ createGzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream/promises')]);
  await pipeline(
    // zlib reads on another thread while the next batch is made, so it needs a copy.
    async function* () {
      for await (const batch of source) yield Buffer.from(batch);
    },
    createGzip({ level: GZIP_LEVEL, chunkSize: BATCH_BYTES }),
    async (compressed: AsyncIterable<Uint8Array>) => {
      for await (const bytes of compressed) await write(bytes);
    },
  );
}
