import type { Index } from '../../index/read/reader.ts';
import type { ReportInput } from './input.ts';

/** A report's look-up of documents' text, or nothing when the index stores none. */
export function snippetsFrom(index: Index): ReportInput['snippets'] {
  if (index.text(0) === undefined) return undefined;
  return (docnos) => {
    // Text is compressed in blocks, and in the index's order each is read once.
    const found = [...index.findDocuments(docnos)].sort(([, a], [, b]) => a - b);
    return new Map(found.map(([docno, document]) => [docno, index.text(document) ?? '']));
  };
}
