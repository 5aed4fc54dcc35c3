// Decompresses gzip with Node's zlib, and detects damage that zlib would ignore.
import { createGunzip, type Gunzip, gunzipSync } from 'node:zlib';
import { errorCode } from '../../../base/errors.ts';
import { type Chunks, startsWith } from '../raw.ts';
import type { Codec } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

/** RFC 1952, with any number of members. */
export const gzip: Codec = {
  recognises: (head) => startsWith(head, [0x1f, 0x8b]),
  ratio: 3,
  decode: gunzip,
  decodeWhole: gunzipWhole,
};

async function* gunzip(chunks: Chunks, file: string): AsyncGenerator<Buffer> {
  const inflater = createGunzip({ chunkSize: 1 << 18 });
  const closed = new Promise((resolve) => inflater.once('close', resolve));
  // zlib silently stops at a zero byte after a member. To detect lost data, track where the last nonzero byte is.
  let dataEnd = 0;
  async function feed(): Promise<void> {
    let offset = 0;
    for await (const chunk of chunks) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) dataEnd = offset + last + 1;
      offset += chunk.length;
      if (!inflater.destroyed) await Promise.race([closed, new Promise((resolve) => inflater.write(chunk, resolve))]);
      else if (last >= 0) return;
    }
    inflater.end();
  }
  let failure: unknown;
  const fed = feed().catch((error) => {
    failure = error;
    inflater.destroy();
  });
  try {
    yield* inflater;
    await fed;
  } catch (error) {
    failure ??= explain(error, file);
  }
  if (failure) throw failure;
  if (inflater.bytesWritten < dataEnd) throw corrupt('gzip', 'there is more data after its end', file);
}

function gunzipWhole(stored: Buffer, most: number): Buffer | undefined {
  try {
    // The trailer gives the text's size, and a buffer that just fits leaves less for the garbage collector.
    const chunkSize = Math.min(most, stored.readUInt32LE(stored.length - 4)) + 64;
    const options = { info: true, maxOutputLength: most, chunkSize: Math.max(1024, chunkSize) };
    const { buffer, engine } = gunzipSync(stored, options) as unknown as { buffer: Buffer; engine: Gunzip };
    return engine.bytesWritten === stored.length ? buffer : undefined;
  } catch {
    // Decoding it as a stream reports the fault.
    return undefined;
  }
}

function explain(error: unknown, file: string): unknown {
  if (errorCode(error) === 'Z_BUF_ERROR') return truncated('gzip', file);
  return errorCode(error) === 'Z_DATA_ERROR' && error instanceof Error ? corrupt('gzip', error.message, file) : error;
}
