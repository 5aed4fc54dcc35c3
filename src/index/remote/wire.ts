// What a server and the client of a remote index send each other. It is JSON, with typed arrays in base64.
import type { Contents } from '../format/manifest.ts';

/** Raise this when the input or output of the retrieve or features task changes. */
export const REMOTE_PROTOCOL = 1;

export interface RemoteDescription {
  protocol: number;
  /** A hash of the index's contents, which the client repeats in every request. */
  version: string;
  contents: Contents;
  limits: { depth: number; batchTopics: number; batchResults: number; bodyBytes: number };
}

export interface RemoteDocuments {
  found: [docno: string, document: number, spelling: string][];
  /** The docno or text of each document that was asked for by number. */
  values: string[];
}

const ARRAYS = { Uint8Array, Uint32Array, Float64Array };
type ArrayName = keyof typeof ARRAYS;

export function encodeOutput(output: object): string {
  return JSON.stringify(withoutArrays(output));
}

/** A replacer function would not do, because JSON first turns a Buffer into a list of numbers, which is slow. */
function withoutArrays(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(withoutArrays);
  if (!ArrayBuffer.isView(value))
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withoutArrays(each)]));
  const array = (Object.keys(ARRAYS) as ArrayName[]).find((name) => value instanceof ARRAYS[name]);
  return { array, base64: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') };
}

export function decodeOutput<T>(text: string): T {
  return JSON.parse(text, (_, value) => {
    if (typeof value?.base64 !== 'string' || !Object.hasOwn(ARRAYS, value.array)) return value;
    // The copy has a buffer of its own, which is aligned for any type.
    const { buffer } = new Uint8Array(Buffer.from(value.base64, 'base64'));
    return new ARRAYS[value.array as ArrayName](buffer);
  });
}
