// Imports a file in the Common Index File Format (CIFF). This folder holds both the import and the export.
//
// CIFF lists all postings first and the documents after them. The posting lists are therefore copied to a scratch file,
// and are cut into spill segments once the documents are known. Those are merged like any others.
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
/** The most postings in a shard, which keeps its byte offsets well within 32 bits. */
const SHARD_POSTINGS = 1 << 26;
/** The import holds each term in memory, and for each document two counts and its share of the longest list. */
const BYTES_PER_TERM = 120;
const BYTES_PER_DOCUMENT = 48;

export interface CiffImportOptions {
  /** The folder for the spill segments. */
  folder: string;
  scratch: string;
  /** The most documents in a spill segment. */
  runDocuments?: number;
  memory?: MemoryPlan;
}

/** Converts a CIFF file to spill segments. */
export async function importCiff(
  file: string,
  options: CiffImportOptions,
  warn: Warn,
): Promise<SpillSegments & { description: string }> {
  const spool = new ListSpool(join(options.scratch, 'lists'));
  try {
    const digester = new Digester();
    const importer = new Importer(file, spool, options);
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
  private largestTf = new Uint32Array(0);
  private sums = new Uint32Array(0);
  private documents = new DocumentsWriter(0);
  private weights: SegmentWeights = { largest: 0, mostFrequency: 0 };
  private readonly spills: Omit<SegmentRecord, 'shards'>[] = [];
  private readonly length = new Uint32Array(1);
  private count = 0;
  private tokens = 0;
  private dropped = 0;
  private lengthened = 0;

  constructor(
    private readonly file: string,
    private readonly spool: ListSpool,
    private readonly options: CiffImportOptions,
  ) {}

  header({ documents, lists }: CiffHeader): void {
    const needed = BYTES_PER_TERM * lists + BYTES_PER_DOCUMENT * documents;
    if (needed > (this.options.memory?.alone ?? needed)) {
      const cause = `reading CIFF holds all of its ${counted(lists, 'term')} and ${counted(documents, 'document')} in memory, which --memory does not allow. Give --memory ${memoryFor(needed)} or more.`;
      throw new InputError(cause, { file: this.file });
    }
    this.largestTf = new Uint32Array(documents);
    this.sums = new Uint32Array(documents);
  }

  list({ term, documents, frequencies }: CiffList, message: Uint8Array): void {
    if (term.length === 0 || term.length > MAX_TERM_BYTES || term.includes(0) || !isUtf8(term)) {
      this.dropped++;
      return;
    }
    const { largestTf, sums } = this;
    for (let i = 0; i < documents.length; i++) {
      largestTf[documents[i]] = Math.max(largestTf[documents[i]], frequencies[i]);
      sums[documents[i]] = Math.min(2 ** 31 - 1, sums[documents[i]] + frequencies[i]);
    }
    this.spool.add(term, message);
  }

  document(docno: Uint8Array, length: number): void {
    const largestTf = this.largestTf[this.count];
    // Models divide by the length and by the length minus tf, so a length must not be below any tf.
    if (length < largestTf) this.lengthened++;
    this.length[0] = length < largestTf ? this.sums[this.count] : length;
    this.tokens += this.length[0];
    this.count++;
    this.documents.add(docno, 0, docno.length, this.length);
    this.weights.largest = Math.max(this.weights.largest, largestTf);
    this.weights.mostFrequency += largestTf;
    const { runDocuments = MOST_DOCUMENTS, memory } = this.options;
    const full = this.documents.count === runDocuments || (memory && this.documents.bytes > memory.budget / 2);
    if (full || this.weights.mostFrequency > MOST_TOKENS) this.endSpill();
  }

  report({ lists, totalLists, tokens }: CiffHeader, warn: Warn): void {
    const { dropped, lengthened } = this;
    if (lists < totalLists)
      warn(
        `the export has only ${grouped(lists)} of its index's ${counted(totalLists, 'term')}. The others match nothing.`,
      );
    if (dropped > 0)
      warn(
        `dropped ${counted(dropped, 'term')} that cannot be indexed: empty, over ${MAX_TERM_BYTES} bytes, with a zero byte or not in UTF-8.`,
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
    if (this.documents.count > 0) this.endSpill();
    let first = 0;
    return this.spills.map((spill) => {
      first += spill.documents;
      return { ...spill, shards: this.writeShards(first - spill.documents, first) };
    });
  }

  private endSpill(): void {
    this.spills.push({ ...this.documents.write(this.target()), weights: this.weights });
    this.documents = new DocumentsWriter(0);
    this.weights = { largest: 0, mostFrequency: 0 };
  }

  /** Writes the postings of the documents from `first` up to `end`. */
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
    return { folder: this.options.folder, name: `${randomUUID()}.imported`, durable: false };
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
