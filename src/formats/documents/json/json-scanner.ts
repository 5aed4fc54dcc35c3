// A JSON scanner (RFC 8259) that works on bytes and builds no objects. It is used for documents, topics, qrels and
// runs.
import { quoted } from '../../../base/phrases.ts';
import { Marks } from '../../../kernels/marks/host.ts';
import { CR, LF, SPACE, TAB } from '../../input/lines.ts';
import { writeUtf8 } from '../../input/repair.ts';
import { hexValue, isDigit, isLetter, Scratch } from '../bytes.ts';
import type { Label, Labels } from '../labels.ts';
import { ParseError } from '../parse-error.ts';
import type { DocumentSink } from '../sink.ts';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const OPEN_ARRAY = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const COLON = 0x3a;
const MINUS = 0x2d;
export const UNICODE_ESCAPE = 0x75;

const MAX_DEPTH = 256;
/** The literals that are accepted. The last three are not JSON, but Python writes them. */
const WORDS = ['true', 'false', 'null', 'NaN', 'Infinity', '-Infinity'].map((word) => Buffer.from(word));
/** The byte that each one-letter escape stands for, or 0. */
const ESCAPES = new Uint8Array(256);
for (const letter of '"\\/bfnrt') ESCAPES[letter.charCodeAt(0)] = JSON.parse(`"\\${letter}"`).charCodeAt(0);

/**
 * Strings go to the sink as ranges of the input. Numbers are treated as text too, so long ids keep all their digits.
 */
export class JsonScanner {
  at = 0;
  /** Where the last scalar's content lies, and whether it holds escapes. */
  start = 0;
  end = 0;
  escaped = false;
  private block: Buffer = Buffer.alloc(0);
  private readonly marks = new Marks(QUOTE, BACKSLASH, LF);
  private readonly scratch = new Scratch();

  constructor(private readonly sink: DocumentSink) {}

  begin(block: Buffer): void {
    this.block = block;
    this.at = 0;
    this.marks.scan(block);
  }

  /** Skips white space and gives the next byte, or -1 at the end. */
  peek(): number {
    const { block } = this;
    for (; this.at < block.length; this.at++) {
      const byte = block[this.at];
      if (byte !== SPACE && byte !== LF && byte !== CR && byte !== TAB) return byte;
    }
    return -1;
  }

  /** Steps into an object or an array, and says whether it has a member. */
  enter(close: number): boolean {
    this.at++;
    if (this.peek() !== close) return true;
    this.at++;
    return false;
  }

  /** Steps past the end of a member, and says whether another follows. */
  more(close: number): boolean {
    const after = this.at;
    const byte = this.peek();
    if (byte !== COMMA && byte !== close) throw this.expected(`"," or "${String.fromCharCode(close)}"`, after);
    this.at++;
    return byte === COMMA;
  }

  key(labels: Labels): Label {
    this.skipKey();
    return labels.find(this.escaped ? this.unescape() : this.block, this.start, this.end);
  }

  /** Steps over a value, and sends every string and number in it to the sink as text unless `fields` is -1. */
  value(fields: number, depth = 0): void {
    const byte = this.peek();
    if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (depth === MAX_DEPTH) throw new ParseError(`the JSON nests deeper than the limit of ${MAX_DEPTH}.`, this.at);
      const close = byte === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY;
      for (let more = this.enter(close); more; more = this.more(close)) {
        if (byte === OPEN_OBJECT) this.skipKey();
        this.value(fields, depth + 1);
      }
    } else if (!this.scalar()) this.word();
    else if (fields < 0) return;
    else if (this.escaped) this.sink.rewrittenText(this.unescape(), this.start, this.end, fields);
    else this.sink.text(this.block, this.start, this.end, fields);
  }

  /** Steps over a string or a number, if one is next. */
  scalar(): boolean {
    const { block } = this;
    let { at } = this;
    if (block[at] === QUOTE) {
      this.string();
      return true;
    }
    if (!isDigit(block[block[at] === MINUS ? at + 1 : at])) return false;
    this.start = at;
    while (
      isDigit(block[at]) ||
      (block[at] | 0x20) === 0x65 ||
      (block[at] >= 0x2b && block[at] <= 0x2e && block[at] !== COMMA)
    )
      at++;
    this.end = at;
    this.at = at;
    this.escaped = false;
    return true;
  }

  /** Rewrites the last string without its escapes, and points `start` and `end` into the buffer returned. */
  unescape(): Buffer {
    const { block, end } = this;
    const text = this.scratch.reserve(end - this.start);
    let size = 0;
    for (let at = this.start; at < end; ) {
      const byte = block[at++];
      if (byte !== BACKSLASH) text[size++] = byte;
      else if (block[at] !== UNICODE_ESCAPE) text[size++] = ESCAPES[block[at++]];
      else {
        let code = this.codeUnit(at - 1);
        at += 5;
        const low = code >> 10 === 0x36 ? this.codeUnit(at) : -1;
        if (low >> 10 === 0x37) {
          code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
          at += 6;
        }
        size = writeUtf8(code, text, size);
      }
    }
    this.start = 0;
    this.end = size;
    return text;
  }

  expected(what: string, offset = this.at): ParseError {
    const rest = this.block.toString('utf8', this.at, this.at + 80).split(/\r?\n/)[0];
    const found = this.at < this.block.length ? quoted(rest, 20) : 'the end of the text, which may be truncated';
    return new ParseError(`not valid JSON: expected ${what}, found ${found}.`, offset);
  }

  /** The last scalar or key, as a string. */
  text(): string {
    return (this.escaped ? this.unescape() : this.block).toString('utf8', this.start, this.end);
  }

  skipKey(): void {
    if (this.peek() !== QUOTE) throw this.expected('a key in double quotes');
    this.string();
    if (this.peek() !== COLON) throw this.expected('":"');
    this.at++;
  }

  private string(): void {
    const { block, marks } = this;
    this.start = this.at + 1;
    this.escaped = false;
    let at = marks.next(this.start);
    for (; block[at] === BACKSLASH && at + 1 < block.length; at = marks.next(at + 2)) {
      if (ESCAPES[block[at + 1]] === 0 && this.codeUnit(at) < 0) {
        throw new ParseError('not valid JSON: a backslash starts no escape. Write it as \\\\.', at);
      }
      this.escaped = true;
    }
    if (block[at] !== QUOTE) {
      throw new ParseError('not valid JSON: a string is not closed on its line. The line may be truncated.', this.at);
    }
    this.end = at;
    this.at = at + 1;
  }

  /** The value of the `\uXXXX` at `at`, or a negative number. */
  private codeUnit(at: number): number {
    const { block } = this;
    if (block[at] !== BACKSLASH || block[at + 1] !== UNICODE_ESCAPE) return -1;
    let code = 0;
    for (let i = 2; i < 6; i++) code = (code << 4) | hexValue(block[at + i]);
    return code;
  }

  private word(): void {
    const { block, at } = this;
    let end = at + 1;
    while (isLetter(block[end])) end++;
    for (const word of WORDS) {
      let i = 0;
      while (i < word.length && word[i] === block[at + i]) i++;
      if (i === word.length && at + i === end) {
        this.at = end;
        return;
      }
    }
    throw this.expected('a value');
  }
}
