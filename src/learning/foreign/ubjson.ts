// Decodes Universal Binary JSON, in which XGBoost saves a model unless the file's name ends in .json.
import { InputError } from '../../base/errors.ts';
import { rawChunks } from '../../formats/input/raw.ts';
import { MAX_TEXT_BYTES } from '../../formats/input/read.ts';
import { decompressed } from '../../formats/input/unpack.ts';
import { isRegularFile } from '../../formats/runs/blocks.ts';
import { damaged } from './model.ts';

const MAX_DEPTH = 50;
const CONSTANTS = new Map(Object.entries({ Z: null, T: true, F: false }));
/** The size and the reader of each type of number. All are big-endian. */
const NUMBERS = new Map<string, [size: number, read: (bytes: Buffer) => number]>([
  ['i', [1, (bytes) => bytes.readInt8()]],
  ['U', [1, (bytes) => bytes.readUInt8()]],
  ['I', [2, (bytes) => bytes.readInt16BE()]],
  ['l', [4, (bytes) => bytes.readInt32BE()]],
  ['L', [8, (bytes) => Number(bytes.readBigInt64BE())]],
  ['d', [4, (bytes) => bytes.readFloatBE()]],
  ['D', [8, (bytes) => bytes.readDoubleBE()]],
]);

/** The content of a UBJSON file as JSON text. It is undefined for any other file, and for a pipe. */
export async function readUbjson(file: string): Promise<string | undefined> {
  if (!isRegularFile(file)) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decompressed(rawChunks(file), file)) {
    // After the brace comes the type of the first key's length, where JSON has a quote.
    if (size === 0 && !/^\{[iUIlL]\p{Cc}/u.test(chunk.toString('latin1', 0, 3))) return undefined;
    chunks.push(Buffer.from(chunk));
    size += chunk.length;
    if (size > MAX_TEXT_BYTES) throw new InputError(`a model may hold up to ${MAX_TEXT_BYTES >> 20} MB`, { file });
  }
  return size === 0 ? undefined : JSON.stringify(decode(Buffer.concat(chunks), file));
}

function decode(bytes: Buffer, file: string): unknown {
  let at = 0;
  function take(size: number): Buffer {
    if (at + size > bytes.length) throw damaged(file, 'the UBJSON ends too early');
    at += size;
    return bytes.subarray(at - size, at);
  }
  const marker = () => take(1).toString('latin1');
  const skips = (sign: string) => bytes[at] === sign.charCodeAt(0) && take(1).length > 0;
  function number(type: string): number {
    const found = NUMBERS.get(type);
    if (!found) throw damaged(file, `the UBJSON has an unknown type at byte ${at}`);
    return found[1](take(found[0]));
  }
  function length(): number {
    const count = number(marker());
    if (Number.isInteger(count) && count >= 0 && count <= bytes.length - at) return count;
    throw damaged(file, `the UBJSON has an impossible length at byte ${at}`);
  }
  /** A container may give one type for all its members, and their count in place of its closing bracket. */
  function members<T>(close: string, member: (type?: string) => T): T[] {
    const type = skips('$') ? marker() : undefined;
    const count = skips('#') ? length() : undefined;
    const all: T[] = [];
    while (count === undefined ? !skips(close) : all.length < count) all.push(member(type));
    return all;
  }
  function value(depth: number, type = marker()): unknown {
    if (depth > MAX_DEPTH) throw damaged(file, 'the UBJSON is nested too deeply');
    if (type === '[') return members(']', (own) => value(depth + 1, own));
    if (type === '{') return Object.fromEntries(members('}', (own) => [value(depth, 'S'), value(depth + 1, own)]));
    if (type === 'S') return take(length()).toString();
    return CONSTANTS.has(type) ? CONSTANTS.get(type) : number(type);
  }
  return value(0);
}
