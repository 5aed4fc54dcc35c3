import type { DocumentSink } from './sink.ts';

/** For reading that wants only the structure. */
export const NULL_SINK: DocumentSink = {
  text() {},
  rewrittenText() {},
  finish() {},
  discard() {},
  vectors: () => ({ term() {}, keep() {} }),
};
