import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { MAX_TERM_BYTES } from '../../analysis/tokenisers.ts';
import { lastWhere } from '../../base/binary-search.ts';
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, grouped, quoted } from '../../base/phrases.ts';
import { CIFF } from '../../formats/ciff/detect.ts';
import type { CiffHeader, CiffList } from '../../formats/ciff/messages.ts';
import { type CiffVisitor, readCiff } from '../../formats/ciff/read.ts';
import { Digester } from '../../formats/corpus/stored.ts';
import { rawChunks } from '../../formats/input/raw.ts';
import { decompressed } from '../../formats/input/unpack.ts';
import type { FileTarget } from '../format/checked-writer.ts';
import {
  MOST_DOCUMENTS,
  MOST_TOKENS,
  type SegmentRecord,
  type SegmentWeights,
  type ShardRecord,
} from '../format/manifest.ts';
import { DocumentsWriter } from '../write/documents-writer.ts';
import { IndexingKernel } from '../write/indexing-kernel.ts';
import { type MemoryPlan, memoryFor } from '../write/memory.ts';
import type { SpillSegments } from '../write/spill-segments.ts';
import { ListSpool } from './list-spool.ts';

const LAYOUT = { fields: [], positions: false };
/** Keeps a shard's offsets far within 32 bits. */
const SHARD_POSTINGS = 1 << 26;
/** What reading must hold: each term, and for each document two counts and its share of the longest possible list. */
const BYTES_PER_TERM = 120;
const BYTES_PER_DOCUMENT = 48;

export interface CiffImportOptions {
  /** Where the runs go. */
  folder: string;
  scratch: string;
  /** The most documents in a run. */
  runDocuments?: number;
  memory?: MemoryPlan;
}

/** A CIFF file as runs, to be merged like any others. */
export async function importCiff(
  file: string,
  importing: CiffImportOptions,
  warn: Warn,
): Promise<SpillSegments & { description: string }> {
  const spool = new ListSpool(join(importing.scratch, 'lists'));
  try {
    const digester = new Digester();
    const importer = new Importer(file, spool, importing);
    const header = await readCiff(decompressed(digester.through(rawChunks(file)), file), file, importer);
    const twice = spool.seal();
    if (twice !== undefined) throw new InputError(`not valid CIFF: the term ${quoted(twice)} has two lists.`, { file });
    importer.report(header, warn);
    return {
      segments: importer.finish(),
      sources: [{ path: file, ...digester.finish(), format: CIFF, documents: header.documents }],
      locate: async () => ({ file }),
      description: header.description,
    };
  } finally {
    spool.close();
  }
}

class Importer implements CiffVisitor {
  /** For each document, the largest of its frequencies and their sum. */
  private heaviest = new Uint32Array(0);
  private sums = new Uint32Array(0);
  private documents = new DocumentsWriter(0);
  private weights: SegmentWeights = { largest: 0, mostFrequency: 0 };
  private readonly runs: Omit<SegmentRecord, 'shards'>[] = [];
  private readonly length = new Uint32Array(1);
  private count = 0;
  private tokens = 0;
  private dropped = 0;
  private lengthened = 0;

  constructor(
    private readonly file: string,
    private readonly spool: ListSpool,
    private readonly importing: CiffImportOptions,
  ) {}

  header({ documents, lists }: CiffHeader): void {
    const needed = BYTES_PER_TERM * lists + BYTES_PER_DOCUMENT * documents;
    if (needed > (this.importing.memory?.alone ?? needed)) {
      const cause = `reading CIFF holds all of its ${counted(lists, 'term')} and ${counted(documents, 'document')} in memory, which --memory does not allow. Give --memory ${memoryFor(needed)} or more.`;
      throw new InputError(cause, { file: this.file });
    }
    this.heaviest = new Uint32Array(documents);
    this.sums = new Uint32Array(documents);
  }

  list({ term, documents, frequencies }: CiffList, message: Uint8Array): void {
    if (term.length === 0 || term.length > MAX_TERM_BYTES || term.includes(0) || !isUtf8(term)) {
      this.dropped++;
      return;
    }
    const { heaviest, sums } = this;
    for (let i = 0; i < documents.length; i++) {
      heaviest[documents[i]] = Math.max(heaviest[documents[i]], frequencies[i]);
      sums[documents[i]] = Math.min(2 ** 31 - 1, sums[documents[i]] + frequencies[i]);
    }
    this.spool.add(term, message);
  }

  document(docno: Uint8Array, length: number): void {
    const heaviest = this.heaviest[this.count];
    // Models divide by a length, and by what is left of it beside a frequency.
    if (length < heaviest) this.lengthened++;
    this.length[0] = length < heaviest ? this.sums[this.count] : length;
    this.tokens += this.length[0];
    this.count++;
    this.documents.add(docno, 0, docno.length, this.length);
    this.weights.largest = Math.max(this.weights.largest, heaviest);
    this.weights.mostFrequency += heaviest;
    const { runDocuments = MOST_DOCUMENTS, memory } = this.importing;
    const full = this.documents.count === runDocuments || (memory && this.documents.bytes > memory.budget / 2);
    if (full || this.weights.mostFrequency > MOST_TOKENS) this.endRun();
  }

  report({ lists, totalLists, tokens }: CiffHeader, warn: Warn): void {
    const { dropped, lengthened } = this;
    if (lists < totalLists)
      warn(
        `the export has only ${grouped(lists)} of its index's ${counted(totalLists, 'term')}. The others match nothing.`,
      );
    if (dropped > 0)
      warn(
        `dropped ${counted(dropped, 'term')} of no bytes, over ${MAX_TERM_BYTES} bytes, with a zero byte or not in UTF-8.`,
      );
    if (lengthened > 0)
      warn(
        `gave ${counted(lengthened, 'document')} the sum of its frequencies as its length, since one of them was above its stated length.`,
      );
    if (tokens !== this.tokens)
      warn(
        `the documents' lengths add up to ${grouped(this.tokens)}, which scores use, and the header says ${grouped(tokens)}.`,
      );
  }

  finish(): SegmentRecord[] {
    if (this.documents.count > 0) this.endRun();
    let first = 0;
    return this.runs.map((run) => {
      first += run.documents;
      return { ...run, shards: this.writeShards(first - run.documents, first) };
    });
  }

  private endRun(): void {
    this.runs.push({ ...this.documents.write(this.target()), weights: this.weights });
    this.documents = new DocumentsWriter(0);
    this.weights = { largest: 0, mostFrequency: 0 };
  }

  /** The postings of the documents from `first` up to `end`. */
  private writeShards(first: number, end: number): ShardRecord[] {
    const kernel = IndexingKernel.idle;
    const lists = this.spool.lists(this.count);
    const shards: ShardRecord[] = [];
    let next = lists.next();
    do {
      const from = next.done || shards.length === 0 ? '' : Buffer.from(next.value.term).toString('latin1');
      kernel.claim(undefined);
      const shard = kernel.writeShard(this.target(), LAYOUT, 0, () => {
        for (let postings = 0; !next.done && postings < SHARD_POSTINGS; next = lists.next())
          postings += addList(kernel, next.value, first, end);
      });
      shards.push({ from, ...shard });
    } while (!next.done);
    return shards;
  }

  private target(): FileTarget {
    return { folder: this.importing.folder, name: `${randomUUID()}.imported`, durable: false };
  }
}

function addList(
  kernel: IndexingKernel,
  { term, documents, frequencies }: CiffList,
  first: number,
  end: number,
): number {
  const [from, to] = [first, end].map((bound) => lastWhere(documents.length, (i) => documents[i] < bound) + 1);
  const text = kernel.put(term);
  const [ownDocuments, ownFrequencies] = [documents, frequencies].map((column) =>
    kernel.put(column.subarray(from, to)),
  );
  kernel.exports.addList(text, term.length, ownDocuments, ownFrequencies, to - from, first);
  kernel.exports.release(text);
  return to - from;
}
