// Reads the text of the report's snippets from an index.
import type { Index } from '../../index/read/reader.ts';
import type { ReportInput } from './input.ts';

/** Returns undefined if the index stores no text. */
export function snippetsFrom(index: Index): ReportInput['snippets'] {
  if (index.text(0) === undefined) return undefined;
  return (docnos) => {
    // Text is compressed in blocks. Reading in document order decompresses each block only once.
    const found = [...index.findDocuments(docnos)].sort(([, a], [, b]) => a - b);
    return new Map(found.map(([docno, document]) => [docno, index.text(document) ?? '']));
  };
}
