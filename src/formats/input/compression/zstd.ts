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

async function* decode(chunks: Chunks, file: string): AsyncGenerator<Buffer> {
  loaded ??= instantiate();
  const library = await loaded;
  const reader = new ByteReader(chunks);
  const context = library.ZSTD_createDCtx();
  const space = library.malloc(DESCRIPTIONS + 2 * STEP);
  const [from, to] = [space + DESCRIPTIONS, space + DESCRIPTIONS + STEP];
  const words = () => new Uint32Array(library.memory.buffer, space, 6);
  try {
    for (let wanted = 1; ; ) {
      const input = (await reader.peek()).subarray(0, STEP);
      if (input.length === 0 && wanted === 0) return;
      new Uint8Array(library.memory.buffer).set(input, from);
      words().set([from, input.length, 0, to, STEP, 0]);
      wanted = library.ZSTD_decompressStream(context, space + 12, space);
      if (wanted < 0) throw refusal(wanted, file);
      const [, , used, , , made] = words();
      if (used === 0 && made === 0 && wanted > 0) throw truncated('zstd', file);
      reader.drop(used);
      yield Buffer.from(new Uint8Array(library.memory.buffer, to, made));
    }
  } finally {
    library.ZSTD_freeDCtx(context);
    library.free(space);
  }
}

function refusal(code: number, file: string): InputError {
  if (code !== WINDOW_TOO_LARGE && code !== DICTIONARY_WRONG) {
    return corrupt('zstd', 'a block or its checksum is wrong', file);
  }
  return new InputError('the zstd data needs a dictionary, or a window over 128 MB. Unpack it with zstd -d.', { file });
}
