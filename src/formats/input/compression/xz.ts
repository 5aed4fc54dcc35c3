// Decompresses xz with the WebAssembly decoder of the xz-decompress package.
import { InputError } from '../../../base/errors.ts';
import { type Chunks, startsWith } from '../raw.ts';
import { ByteReader } from './byte-reader.ts';
import type { Codec } from './codec.ts';
import { corrupt, truncated } from './errors.ts';

/** A file may hold several concatenated streams. */
export const xz: Codec = {
  recognises: (head) => startsWith(head, [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0]),
  ratio: 4,
  decode,
};

interface XzEmbedded {
  memory: { buffer: ArrayBuffer };
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, size: number): void;
  get_next_output(context: number): number;
}

/** A context starts with these 32-bit words. */
const [CAPACITY, IN, IN_POSITION, IN_SIZE, OUT, OUT_POSITION] = [0, 1, 2, 3, 4, 5];
const [OK, STREAM_END, OPTIONS_ERROR] = [0, 1, 6];

/**
 * The library's own stream drops whatever follows the first xz stream, and allows one reader at a time. So its
 * WebAssembly is called directly, and package.json pins its version.
 */
async function instantiate(): Promise<XzEmbedded> {
  const { default: library } = await import('xz-decompress');
  const loader = library.XzReadableStream as unknown as {
    _getModuleInstance(): Promise<void>;
    _moduleInstance: { exports: XzEmbedded };
  };
  await loader._getModuleInstance();
  return loader._moduleInstance.exports;
}

async function* decode(chunks: Chunks, file: string): AsyncGenerator<Buffer> {
  const decoder = await instantiate();
  const reader = new ByteReader(chunks);
  while (await reader.skipZeros()) {
    const context = decoder.create_context();
    const words = () => new Uint32Array(decoder.memory.buffer, context, 6);
    for (let status = OK; status !== STREAM_END; ) {
      const input = (await reader.peek()).subarray(0, words()[CAPACITY]);
      new Uint8Array(decoder.memory.buffer).set(input, words()[IN]);
      decoder.supply_input(context, input.length);
      words()[OUT_POSITION] = 0;
      status = decoder.get_next_output(context);
      const state = words();
      if (status > STREAM_END) throw input.length === 0 ? truncated('xz', file) : refusal(status, file);
      reader.drop(Math.min(state[IN_POSITION], state[IN_SIZE]));
      yield Buffer.from(new Uint8Array(decoder.memory.buffer, state[OUT], state[OUT_POSITION]));
    }
    decoder.destroy_context(context);
  }
}

function refusal(status: number, file: string): InputError {
  if (status > OPTIONS_ERROR || status === 5) return corrupt('xz', 'a block or its checksum is wrong', file);
  return new InputError(
    'the xz data has an unusual filter or check, or too large a dictionary. Unpack it with xz -d.',
    {
      file,
    },
  );
}
