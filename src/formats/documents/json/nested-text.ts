// Finds the text in the arrays and objects that a JSON document nests under its keys.
//
// An object that has a text key or a type is a block, such as `{"type": "paragraph", "content": "..."}`. Only its text
// keys are indexed, since the others describe it. In any other object and in an array, everything is text.
import { SPACE } from '../../input/lines.ts';
import { isLetter } from '../bytes.ts';
import { Collector } from '../collector.ts';
import { BODY_LIST_KEYS, TEXT_KEYS } from '../keys.ts';
import { foldName, type Labels } from '../labels.ts';
import { NULL_SINK } from '../null-sink.ts';
import { PageReader } from '../web/page.ts';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  type JsonScanner,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  UNICODE_ESCAPE,
} from './json-scanner.ts';

const BLOCK_TEXT_KEYS = new Set([...TEXT_KEYS, ...BODY_LIST_KEYS, 'html']);
/** These are text in a block, but do not make an object a block. */
const MINOR_TEXT_KEYS = new Set(['heading', 'caption', 'fullcaption', 'value']);
const TYPE_KEYS = new Set(['type', 'subtype', 'mime', 'mimetype', 'mime_type', 'content_type']);

/** An object may be keyed by ids, so the number of keys that are recorded is limited. */
const MAX_KEYS_NAMED = 512;

/** Finds a string that has a letter and is not a URL, in JSON as it is written. */
const WORD_VALUE = /(?:^|[[:,])\s*"(?!https?:)[^"a-z]*[a-z][^"]*"\s*(?:[,\]}]|$)/i;

/** How the strings of a value are read. A number in a block is a date, a size or an offset, and is left out. */
type Reading = 'plain' | 'block' | 'html';

export class NestedText {
  private block: Buffer = Buffer.alloc(0);
  private fields = 0;
  private markup?: { reader: PageReader; collector: Collector };

  /** `paths` are the nested keys that the user chose, such as `metadata.title`. */
  constructor(
    private readonly scanner: JsonScanner,
    private readonly collector: Collector,
    private readonly labels: Labels,
    private readonly paths: readonly string[],
  ) {}

  /** Indexes the array or object at the scanner, which is under `key`. Unless `isText`, only chosen paths are read. */
  read(block: Buffer, key: string, fields: number, isText: boolean): void {
    const { scanner } = this;
    const start = scanner.at;
    // This checks the syntax and the depth, so that the walk below need not.
    scanner.value(-1);
    scanner.at = start;
    this.block = block;
    this.fields = fields;
    this.value(key, isText ? 'plain' : undefined);
  }

  /** Steps over a value that is not indexed, and records its key if it holds text. */
  leaveOut(block: Buffer, key: string): void {
    const { scanner, collector } = this;
    const start = scanner.at;
    scanner.value(-1);
    if (collector.unindexed.has(key) || collector.unindexed.size >= MAX_KEYS_NAMED) return;
    // BEIR's documents all have metadata, which mostly holds addresses and ids.
    const mayHoldWords = key !== 'metadata' && block.lastIndexOf(QUOTE, scanner.at - 1) >= start;
    if (
      holdsProse(block, start, scanner.at) ||
      (mayHoldWords && WORD_VALUE.test(block.toString('latin1', start, scanner.at)))
    )
      collector.unindexed.add(key);
  }

  private value(path: string, reading: Reading | undefined): void {
    const { scanner } = this;
    const first = scanner.peek();
    if (first === OPEN_OBJECT) this.object(path, reading !== undefined);
    else if (first === OPEN_ARRAY) {
      for (let more = scanner.enter(CLOSE_ARRAY); more; more = scanner.more(CLOSE_ARRAY)) this.value(path, reading);
    } else if (reading === 'html' && first === QUOTE) this.html();
    else scanner.value(reading === 'plain' || (reading && first === QUOTE) ? this.fields : -1);
  }

  private object(path: string, isText: boolean): void {
    const { scanner, paths } = this;
    const reading = isText ? this.readingOfObject() : undefined;
    for (let more = scanner.enter(CLOSE_OBJECT); more; more = scanner.more(CLOSE_OBJECT)) {
      const key = this.key();
      const own = `${path}.${key}`;
      if (paths.includes(own)) {
        const label = this.labels.named(own);
        const outer = this.fields;
        label.seen = true;
        this.fields = label.field || outer;
        this.value(own, reading === 'html' ? reading : 'plain');
        this.fields = outer;
      } else if (reading === 'plain' || (reading && (BLOCK_TEXT_KEYS.has(key) || MINOR_TEXT_KEYS.has(key))))
        this.value(own, key === 'html' ? key : reading);
      else if (paths.some((chosen) => chosen.startsWith(`${own}.`))) this.value(own, undefined);
      else if (reading && !TYPE_KEYS.has(key) && !/(^|_)id$/.test(key)) this.leaveOut(this.block, own);
      else scanner.value(-1);
    }
  }

  /** Looks through the object at the scanner, and returns to its start. */
  private readingOfObject(): Reading {
    const { scanner, block } = this;
    const start = scanner.at;
    let reading: Reading = 'plain';
    for (let more = scanner.enter(CLOSE_OBJECT); more && reading !== 'html'; more = scanner.more(CLOSE_OBJECT)) {
      const key = this.key();
      const from = scanner.at;
      scanner.value(-1);
      if (TYPE_KEYS.has(key)) reading = /html/i.test(block.toString('latin1', from, scanner.at)) ? 'html' : 'block';
      else if (BLOCK_TEXT_KEYS.has(key)) reading = 'block';
    }
    scanner.at = start;
    return reading;
  }

  /** Reads a key, and stops at the start of its value. */
  private key(): string {
    this.scanner.skipKey();
    const key = foldName(this.scanner.text());
    this.scanner.peek();
    return key;
  }

  private html(): void {
    const { scanner } = this;
    this.markup ??= this.openMarkup();
    const { reader, collector } = this.markup;
    scanner.scalar();
    reader.html((scanner.escaped ? scanner.unescape() : this.block).subarray(scanner.start, scanner.end));
    for (const [note, count] of collector.notes) this.collector.note(note, count);
    collector.notes.clear();
  }

  /** The reader of pages has fields and labels of its own, so it gets a collector that passes on only its text. */
  private openMarkup() {
    const collector = new Collector({
      ...NULL_SINK,
      rewrittenText: (bytes, start, end) => this.collector.sink.rewrittenText(bytes, start, end, this.fields),
    });
    return { collector, reader: new PageReader(collector, { format: 'html', fields: [] }) };
  }
}

/** Whether some JSON has a space between words, or a character outside ASCII. This may run for every document. */
function holdsProse(json: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = json[at];
    if (byte >= 0x80 || (byte === BACKSLASH && json[at + 1] === UNICODE_ESCAPE)) return true;
    if (byte === SPACE && isLetter(json[at - 1]) && isLetter(json[at + 1])) return true;
  }
  return false;
}
