// The layout of a segment's text file, which holds the documents' text in an index built with --store-text.
// The file has two sections:
//
//   blocks: raw DEFLATE streams of whole documents, about 32 KB each before compression
//   table:  for each block and then for the end, f64 first document | f64 offset
//
// A document is u32 bytes | spans, and a span of text is u16 mask of fields | u32 bytes | UTF-8.
import { deflateRawSync, inflateRawSync } from 'node:zlib';

export const BLOCKS = 0;
export const TABLE = 1;
export const DOCUMENT_HEAD = 4;
export const SPAN_HEAD = 6;
const LEVEL = 2;

export interface TextBlock {
  documents: number;
  packed: Uint8Array;
}

export function packBlock(documents: number, bytes: Buffer): TextBlock {
  // The copy frees the rest of zlib's buffer.
  return { documents, packed: new Uint8Array(deflateRawSync(bytes, { level: LEVEL })) };
}

export function unpackBlock(packed: Buffer): Buffer[] {
  const bytes = inflateRawSync(packed);
  const documents: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += documents[documents.length - 1].length)
    documents.push(bytes.subarray(at, at + DOCUMENT_HEAD + bytes.readUInt32LE(at)));
  return documents;
}
