// The interface through which readers deliver documents to the indexer, and the limits on what they deliver.

/**
 * Takes documents from a reader without a string or an object being made for each. A document is any number of `text`
 * calls followed by `finish`. Bytes are UTF-8, and need stay valid only during the call.
 */
export interface DocumentSink {
  /**
   * Adds text to the document. No token spans two calls. Bit i of `fields` is set if the text is in the i-th field.
   *
   * The sink copies the whole of `bytes` unless it is the same array as in the last call. So pass ranges of one large
   * chunk (about 1 MB), and never change an array after passing it. Pass text that has been rewritten, such as decoded
   * entities or unescaped JSON, to `rewrittenText` instead.
   */
  text(bytes: Uint8Array, start: number, end: number, fields: number): void;
  /** Like `text`, but copies just this range on each call, so `bytes` may be a scratch buffer. */
  rewrittenText(bytes: Uint8Array, start: number, end: number, fields: number): void;
  /** Ends the document. The docno is not empty, holds no ASCII white space or control character, and fits the limit. */
  finish(docno: Uint8Array, start: number, end: number): void;
  /** Forgets the text given since the last `finish`. */
  discard(): void;
  /** Switches to documents that are given as weighted terms. These still end with `finish` or `discard`. */
  vectors?(): VectorSink;
}

/** Takes the terms of a document that was weighted elsewhere. */
export interface VectorSink {
  /** The term is not analysed. It is not empty and holds no zero byte. The weight is a whole number from 1. */
  term(bytes: Uint8Array, start: number, end: number, weight: number): void;
  /** Text that may be stored, and is not indexed. */
  keep(bytes: Uint8Array, start: number, end: number): void;
}

export const MAX_DOCNO_BYTES = 1024;
export const MAX_FIELDS = 16;
export const MAX_VECTOR_TERM_BYTES = 255;
export const MAX_WEIGHT = 65_535;
