// The base class of the readers for which each JSON object is a document.
import { bomLength } from '../../input/encoding.ts';
import type { Collector } from '../collector.ts';
import type { RecordReader } from '../format.ts';
import { ID_KEYS } from '../keys.ts';
import type { Labels } from '../labels.ts';
import { ParseError } from '../parse-error.ts';
import { CLOSE_ARRAY, COMMA, JsonScanner, OPEN_ARRAY, OPEN_OBJECT } from './json-scanner.ts';

/** Returns the keys that may hold the docno, and sets the `role` of each one's label to its rank among them, from 1. */
export function rankIdKeys(labels: Labels, idKey: string | undefined): string[] {
  const keys = idKey === undefined ? ID_KEYS : [idKey];
  for (const [rank, key] of keys.entries()) labels.named(key).role = rank + 1;
  return keys;
}

/** Reads a file of JSON objects, one after another or in an array, each of which is a document. */
export abstract class JsonObjects implements RecordReader {
  protected readonly scanner: JsonScanner;
  private inArray = false;

  constructor(
    protected readonly collector: Collector,
    private readonly takesArrays: boolean,
  ) {
    this.scanner = new JsonScanner(collector.sink);
  }

  read(block: Buffer): void {
    const { scanner } = this;
    scanner.begin(block);
    for (let byte = scanner.peek(); byte >= 0; byte = scanner.peek()) {
      if (byte === OPEN_OBJECT) this.readDocument(block);
      else if (bomLength(block, scanner.at) > 0) scanner.at += 3;
      else if (this.inArray ? byte === COMMA || byte === CLOSE_ARRAY : this.takesArrays && byte === OPEN_ARRAY) {
        this.inArray = byte !== CLOSE_ARRAY;
        scanner.at++;
      } else throw scanner.expected('"{" to start a document');
    }
  }

  end(offset: number): void {
    if (this.inArray) throw new ParseError('the JSON array is not closed. The file may be truncated.', offset);
  }

  /** Reads the object at the scanner's position. */
  protected abstract readDocument(block: Buffer): void;

  /** Ends the document that began at `start` and has just been read. Its id is the value at `idAt`. */
  protected finish(block: Buffer, start: number, idAt: number): void {
    const { scanner } = this;
    const end = scanner.at;
    scanner.at = idAt;
    if (!scanner.scalar()) throw new ParseError('the id is neither a string nor a number.', idAt);
    scanner.at = end;
    this.collector.finish(scanner.escaped ? scanner.unescape() : block, scanner.start, scanner.end, start, end);
  }
}
