// Exports an index in the Common Index File Format (CIFF), which other search engines can import.
import { InputError, type Warn } from '../../base/errors.ts';
import { listed } from '../../base/phrases.ts';
import { CiffEncoder } from '../../formats/ciff/messages.ts';
import { MAX_DOCNO_BYTES } from '../../formats/documents/sink.ts';
import { writeOutput } from '../../storage/output.ts';
import { hasLostPostings } from '../pruning/settings.ts';
import { readPostings } from '../read/postings.ts';
import type { Index } from '../read/reader.ts';
import { mergedTerms } from '../read/vocabulary.ts';
import { describeExport } from './description.ts';

const BATCH_BYTES = 1 << 17;

/** Writes an index as CIFF, to a file or to stdout. A name that ends in .gz is compressed. */
export async function exportCiff(index: Index, output: string, warn: Warn): Promise<void> {
  const { fields, positions, storeText } = index.view.contents;
  if (hasLostPostings(index.view.contents)) {
    const cause =
      "this index is pruned, and a CIFF list's df and cf must be those of its postings, so scores would change. Export the full index.";
    throw new InputError(cause, { file: index.view.folder });
  }
  const tiered = index.view.contents.pruning?.tiers && 'tiers';
  const lost = [tiered, fields.length > 0 && 'fields', positions && 'positions', storeText && 'stored text'];
  if (lost.some(Boolean))
    warn(`CIFF has no place for the index's ${listed(lost.filter((each) => typeof each === 'string'))}.`);
  await writeOutput(output, batched(messages(index)));
}

function* messages(index: Index): Generator<Uint8Array> {
  const { contents } = index.view;
  const { documents, tokens } = index.statistics;
  const encoder = new CiffEncoder();
  const totals = { totalLists: contents.terms, totalDocuments: documents, tokens };
  yield encoder.header({
    version: 1,
    lists: contents.terms,
    documents,
    ...totals,
    description: describeExport(contents),
  });
  for (const termCursors of mergedTerms(index.segments)) {
    const { text, length } = termCursors[0].cursor;
    const lists = termCursors.flatMap((each) => each.lists);
    const { documents, frequencies } = readPostings(lists, contents.fields.length);
    yield encoder.list({ term: text.subarray(0, length), documents, frequencies });
  }
  const docno = Buffer.allocUnsafeSlow(MAX_DOCNO_BYTES);
  for (const { documents, base } of index.segments) {
    const lengths = documents.readLengths();
    for (let i = 0; i < documents.count; i++)
      yield encoder.document({
        number: base + i,
        docno: docno.subarray(0, documents.copyDocno(i, docno, 0)),
        length: lengths[i],
      });
  }
}

/** Joins messages into batches, because most are too small to be worth an asynchronous write each. */
function* batched(parts: Iterable<Uint8Array>): Generator<Uint8Array> {
  const batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
  let used = 0;
  for (const part of parts) {
    if (used + part.length > BATCH_BYTES) {
      yield batch.subarray(0, used);
      used = 0;
    }
    if (part.length > BATCH_BYTES) yield part;
    else {
      batch.set(part, used);
      used += part.length;
    }
  }
  yield batch.subarray(0, used);
}
