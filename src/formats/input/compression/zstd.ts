// Decompresses Zstandard with the WebAssembly build of libzstd in the zstddec package.
import { InputError } from '../../../base/errors.ts';
import { type Chunks, startsWith } from '../raw.ts';
import { ByteReader } from './byte-reader.ts';
import type { Codec } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

/** RFC 8878, with any number of frames. pzstd starts with a skippable one. */
export const zstd: Codec = {
  recognises: (head) =>
    startsWith(head, [0x28, 0xb5, 0x2f, 0xfd]) || (head[0] >> 4 === 5 && startsWith(head, [0x2a, 0x4d, 0x18], 1)),
  ratio: 3.5,
  decode,
};

interface Libzstd {
  memory: { buffer: ArrayBuffer };
  malloc(size: number): number;
  free(pointer: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const STEP = 1 << 18;
/** Two buffer descriptions, each a pointer, a size and a position. */
const DESCRIPTIONS = 24;
const [WINDOW_TOO_LARGE, DICTIONARY_WRONG] = [-16, -32];

let loaded: Promise<Libzstd> | undefined;

/** The library's wrapper ignores libzstd's errors. So its WebAssembly is called directly, and its version is pinned. */
async function instantiate(): Promise<Libzstd> {
  const { ZSTDDecoder } = await import('zstddec/stream');
  const wrapper = new ZSTDDecoder();
  const adopt = wrapper._init;
  return new Promise((resolve, reject) => {
    wrapper._init = (result) => {
      adopt(result);
      resolve(result.instance.exports as unknown as Libzstd);
    };
    wrapper.init().catch(reject);
  });
}

/** One stream that is being decompressed. It must be closed. */
class Decompression {
  /** 0 between frames, and negative after an error, of which it is then the code. */
  wanted = 1;
  private readonly context: number;
  private readonly space: number;

  constructor(private readonly library: Libzstd) {
    this.context = library.ZSTD_createDCtx();
    this.space = library.malloc(DESCRIPTIONS + 2 * STEP);
  }

  /** Takes some of the input, and returns how many bytes that was with the output that they gave. */
  step(available: Uint8Array): { used: number; output: Buffer } {
    const { library, space } = this;
    const input = available.subarray(0, STEP);
    const [from, to] = [space + DESCRIPTIONS, space + DESCRIPTIONS + STEP];
    const words = () => new Uint32Array(library.memory.buffer, space, 6);
    new Uint8Array(library.memory.buffer).set(input, from);
    words().set([from, input.length, 0, to, STEP, 0]);
    this.wanted = library.ZSTD_decompressStream(this.context, space + 12, space);
    const [, , used, , , made] = words();
    return { used, output: Buffer.from(new Uint8Array(library.memory.buffer, to, made)) };
  }

  close(): void {
    this.library.ZSTD_freeDCtx(this.context);
    this.library.free(this.space);
  }
}

async function* decode(chunks: Chunks, file: string): AsyncGenerator<Buffer> {
  loaded ??= instantiate();
  const stream = new Decompression(await loaded);
  const reader = new ByteReader(chunks);
  try {
    for (;;) {
      const input = await reader.peek();
      if (input.length === 0 && stream.wanted === 0) return;
      const { used, output } = stream.step(input);
      if (stream.wanted < 0) throw refusal(stream.wanted, file);
      if (used === 0 && output.length === 0 && stream.wanted > 0) throw truncated('zstd', file);
      reader.drop(used);
      yield output;
    }
  } finally {
    stream.close();
  }
}

/**
 * Decodes bytes that are all in memory. It returns what comes before a cut, or before other bytes that follow a frame.
 * It returns undefined if the first frame is corrupt or the output would be over `most` bytes.
 */
export type DecodeZstd = (stored: Uint8Array, most: number) => Buffer | undefined;

export async function loadZstd(): Promise<DecodeZstd> {
  loaded ??= instantiate();
  const library = await loaded;
  return (stored, most) => {
    const stream = new Decompression(library);
    const outputs: Buffer[] = [];
    let hasFrame = false;
    try {
      for (let at = 0, size = 0; size <= most; ) {
        const { used, output } = stream.step(stored.subarray(at));
        if (stream.wanted < 0) return hasFrame ? Buffer.concat(outputs) : undefined;
        if (used === 0 && output.length === 0) return Buffer.concat(outputs);
        hasFrame ||= stream.wanted === 0;
        outputs.push(output);
        at += used;
        size += output.length;
      }
      return undefined;
    } finally {
      stream.close();
    }
  };
}

function refusal(code: number, file: string): InputError {
  if (code !== WINDOW_TOO_LARGE && code !== DICTIONARY_WRONG) {
    return corrupt('zstd', 'a block or its checksum is wrong', file);
  }
  return new InputError('the zstd data needs a dictionary, or a window over 128 MB. Unpack it with zstd -d.', { file });
}
