// A sink that discards everything, for callers that need only to check or locate records.
import type { DocumentSink } from './sink.ts';

export const NULL_SINK: DocumentSink = {
  text() {},
  rewrittenText() {},
  finish() {},
  discard() {},
  vectors: () => ({ term() {}, keep() {} }),
};
