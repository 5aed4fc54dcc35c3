// Checks each document that a reader finds before it reaches the sink, and counts what was skipped or repaired.
import { isUtf8 } from 'node:buffer';
import { quoted } from '../../base/phrases.ts';
import { repairUtf8 } from '../input/repair.ts';
import { isBlank } from './bytes.ts';
import type { Labels } from './labels.ts';
import { MAX_DOCUMENT_BYTES, ParseError, TOO_LONG } from './parse-error.ts';
import { type DocumentSink, MAX_DOCNO_BYTES } from './sink.ts';

/** A kind of skip or repair. Occurrences are counted, and reported in one warning. */
export interface Note {
  /** The warning's text, in which `{}` stands for the count and its noun. */
  says: string;
  noun: string;
  plural?: string;
}

const STOP_REQUESTED = 'the document sought';
const CROPPED: Note = { says: 'cut {} short, as Terrier does', noun: 'docno' };
const REPAIRED: Note = { says: 'not valid UTF-8, so read {} as Windows-1252', noun: 'byte' };

/** Readers send text straight to `sink`, and end each document by calling `finish` here. */
export class Collector {
  documents = 0;
  /** How many of them had no key or column that is indexed. */
  textless = 0;
  readonly notes = new Map<Note, number>();
  /** The reader's labels, from which the report learns which tags, keys or columns the input has. */
  labels?: Labels;
  /** The JSON keys whose text was indexed. */
  readonly indexed = new Set<string>();
  /** Keys that held text but were not indexed, although the user did not ask to leave them out. */
  readonly unindexed = new Set<string>();
  /** The offset in the current block at which the last document ended. */
  lastEnd = 0;
  /** The file that is being read, and its number in the corpus from 1. */
  file = { name: '', number: 1 };
  /** Where set, a longer docno is cut to one character less than this, as in Terrier. */
  cropDocnos = 0;
  /** Receives each parse error that is skipped. It is set only with `--skip-errors`. */
  onFault?: (fault: ParseError) => void;

  /** To find a document's line, give its number (from 0) as `stopAt`. Reading then stops there with a `ParseError`. */
  constructor(
    readonly sink: DocumentSink,
    private readonly stopAt = -1,
  ) {}

  note(note: Note, count = 1): void {
    if (count > 0) this.notes.set(note, (this.notes.get(note) ?? 0) + count);
  }

  repaired(bytes: Buffer): Buffer {
    const { text, repairs } = repairUtf8(bytes);
    this.note(REPAIRED, repairs);
    return text;
  }

  /** Discards the current document if the error may be skipped, and otherwise rethrows the error. */
  skip(error: unknown): void {
    if (!this.maySkip(error)) throw error;
    this.sink.discard();
    this.onFault?.(error);
  }

  maySkip(error: unknown): error is ParseError {
    return this.onFault !== undefined && error instanceof ParseError && error.message !== STOP_REQUESTED;
  }

  /** Ends the document that lies from `from` to `to` in the block. The docno is trimmed here, and otherwise kept as it is. */
  finish(docno: Buffer, docnoStart: number, docnoEnd: number, from: number, to: number): void {
    let start = docnoStart;
    let end = docnoEnd;
    while (start < end && isBlank(docno[start])) start++;
    while (end > start && isBlank(docno[end - 1])) end--;
    if (this.cropDocnos > 0 && end - start > this.cropDocnos) end = this.croppedEnd(docno, start, end);
    if (to - from > MAX_DOCUMENT_BYTES) throw new ParseError(TOO_LONG, from);
    if (start === end) throw new ParseError('the docno is empty. Give every document an id.', from);
    if (end - start > MAX_DOCNO_BYTES) throw badDocno(docno, start, end, from);
    let bits = 0;
    for (let at = start; at < end; at++) {
      bits |= docno[at];
      if (isBlank(docno[at]) || docno[at] === 0x7f) throw badDocno(docno, start, end, from);
    }
    const isText = bits < 0x80 || isUtf8(docno.subarray(start, end));
    // Bytes that are not UTF-8 are read as they would be in qrels, so that the two match.
    const repaired = isText ? undefined : this.repaired(docno.subarray(start, end));
    if (repaired && repaired.length > MAX_DOCNO_BYTES) throw badDocno(repaired, 0, repaired.length, from);
    if (this.documents === this.stopAt) throw new ParseError(STOP_REQUESTED, from);
    this.documents++;
    this.lastEnd = to;
    if (repaired) this.sink.finish(repaired, 0, repaired.length);
    else this.sink.finish(docno, start, end);
  }

  private croppedEnd(docno: Buffer, start: number, end: number): number {
    const encoding = isUtf8(docno.subarray(start, end)) ? 'utf8' : 'latin1';
    const characters = [...docno.toString(encoding, start, end)];
    if (characters.length <= this.cropDocnos) return end;
    this.note(CROPPED);
    return start + Buffer.byteLength(characters.slice(0, this.cropDocnos - 1).join(''), encoding);
  }
}

function badDocno(bytes: Buffer, start: number, end: number, offset: number): ParseError {
  const docno = quoted(bytes.toString('utf8', start, Math.min(end, start + 400)));
  return end - start > MAX_DOCNO_BYTES
    ? new ParseError(`the docno ${docno} is longer than the limit of ${MAX_DOCNO_BYTES} bytes. Shorten it.`, offset)
    : new ParseError(
        `the docno ${docno} holds a space or a control character, which a run file cannot hold. Use "_" instead.`,
        offset,
      );
}
