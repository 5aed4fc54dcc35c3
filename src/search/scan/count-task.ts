// The task of a scan's first pass, which counts collection and term statistics in one piece of the corpus.
import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { PieceReport } from '../../formats/corpus/piece.ts';
import type { SegmentRecord } from '../../index/format/manifest.ts';
import { DocumentsWriter } from '../../index/write/documents-writer.ts';
import { defineTask } from '../../jobs/task.ts';
import { type PieceInput, type TermCounter, type Visitor, visitPiece } from './counter.ts';

export interface CountInput extends PieceInput {
  /** The folder for the documents' docnos and lengths, which are used to find documents to omit. Optional. */
  folder?: string;
  /** Returns those files in the output instead, so that a cluster can keep them for a resumed scan. */
  carry?: boolean;
}

export interface CountOutput {
  report: PieceReport;
  dropped: number;
  /** One row for each term and a last row for the whole piece. A row holds documents, tokens, and tokens by field. */
  totals: Float64Array;
  /** The docnos and lengths, stored as index segments without postings. */
  listings: SegmentRecord[];
  /** The contents of those segments' files, if `carry` was set. */
  files: Uint8Array[];
}

const LISTING_BYTES = 4 << 20;

export const countTask = defineTask<CountInput, CountOutput>({
  name: 'scan-count',
  pure: true,
  async run(input, { progress }) {
    const { carry, folder = carry ? tmpdir() : undefined, terms } = input;
    const fields = input.reading.fields.length;
    const width = 2 + fields;
    const totals = new Float64Array((terms.length + 1) * width);
    const whole = terms.length * width;
    const listings: SegmentRecord[] = [];
    const files: Uint8Array[] = [];
    let listing = new DocumentsWriter(fields);

    function writeListing(): void {
      if (folder === undefined || listing.count === 0) return;
      const name = `${randomUUID()}.documents`;
      listings.push({ ...listing.write({ folder, name, durable: false }), shards: [] });
      listing = new DocumentsWriter(fields);
      if (!carry) return;
      files.push(readFileSync(join(folder, name)));
      rmSync(join(folder, name));
    }

    function prepare(counter: TermCounter): Visitor {
      const { held, frequencies, fieldFrequencies, lengths } = counter;
      return (docno, start, end) => {
        for (let i = 0; i < counter.heldCount; i++) {
          const term = held[i];
          totals[term * width]++;
          totals[term * width + 1] += frequencies[term];
          for (let field = 0; field < fields; field++)
            totals[term * width + 2 + field] += fieldFrequencies[term * fields + field];
        }
        totals[whole]++;
        for (let i = 0; i < lengths.length; i++) totals[whole + 1 + i] += lengths[i];
        if (folder === undefined) return;
        listing.add(docno, start, end, lengths);
        if (listing.bytes > LISTING_BYTES) writeListing();
      };
    }

    const { report, dropped } = await visitPiece(input, prepare, progress);
    writeListing();
    return { report, dropped, totals, listings, files };
  },
});
