// Parses the lines of a feature file straight from bytes. The number of features is not known in advance, so rows are
// stored in pages, and a wider page is started when a higher feature number appears.
import { InputError } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { quoted } from '../../base/phrases.ts';
import { bomLength } from '../input/encoding.ts';
import { LetorHeader, MAX_FEATURE, tooManyFeatures } from './header.ts';

const LF = 10;
const SPACE = 32;
const HASH = 35;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const COLON = 58;
/** With at most 15 digits, the digits and the power of ten are exact, so their quotient is correctly rounded. */
const POWERS = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const PAGE_VALUES = 1 << 20;
const LAYOUT = 'A row is: label qid:ID 1:value 2:value ... #docno = DOCNO';

/** Rows in file order. Feature number n of a page's row r is at `r * stride + n`. */
export interface Page {
  values: Float64Array;
  stride: number;
  rows: number;
}

/** Parses the lines of one file, in its order. */
export class LetorParser {
  readonly header = new LetorHeader();
  readonly pages: Page[] = [];
  readonly labels: number[] = [];
  readonly docnos: (string | undefined)[] = [];
  /** Where each run of consecutive rows with the same qid, or with none, begins. */
  readonly stretches: { topic: string | undefined; row: number; line: number }[] = [];
  /** For each feature number up to the highest, the first line with that number or a higher one. */
  readonly firstLines: number[] = [];
  usesZero = false;
  /** The number of values in all rows so far, and the number in the last row. */
  given = 0;
  lastGiven = 0;
  line = 0;
  private page: Page = { values: new Float64Array(0), stride: 0, rows: 0 };
  private readonly seenOn = new Uint32Array(MAX_FEATURE + 1);

  constructor(
    readonly file: string,
    private readonly absent: number,
  ) {}

  /** `bytes` ends with a line feed. */
  parse(bytes: Buffer): void {
    for (let at = 0; at < bytes.length; ) {
      this.line++;
      at = skipBlanks(bytes, at);
      const end = bytes.indexOf(LF, at);
      if (bytes[at] === HASH) {
        const place = { file: this.file, line: this.line };
        this.header.read(bytes.toString('utf8', at, end).trimEnd(), place, this.labels.length > 0);
      } else if (at < end) this.row(bytes, at, end);
      at = end + 1;
    }
  }

  private row(bytes: Buffer, start: number, end: number): void {
    let at = wordEnd(bytes, start);
    const digit = bytes[start] - ZERO;
    const label = at === start + 1 && digit >= 0 && digit <= 9 ? digit : this.decimal(bytes, start, 'a label');
    at = skipBlanks(bytes, at);
    let topic: string | undefined;
    if ((bytes[at] | 32) === 0x71) {
      const word = bytes.toString('utf8', at, wordEnd(bytes, at));
      if (!/^qid:./i.test(word)) this.fail(`expected qid:ID, found ${quoted(word)}. ${LAYOUT}`);
      topic = word.slice(4);
      at = wordEnd(bytes, at);
    }
    if (this.stretches.length === 0 || this.stretches.at(-1)?.topic !== topic) {
      this.stretches.push({ topic, row: this.labels.length, line: this.line });
    }
    if ((this.page.rows + 1) * this.page.stride > this.page.values.length) this.startPage(this.page.stride);
    at = this.features(bytes, at);
    this.page.rows++;
    this.labels.push(label);
    this.docnos.push(at < end ? docnoIn(bytes.toString('utf8', at + 1, end)) : undefined);
  }

  /** Parses a row's features, and returns the offset of its comment or line end. */
  private features(bytes: Buffer, from: number): number {
    const { seenOn, line } = this;
    let { values, stride } = this.page;
    let base = this.page.rows * stride;
    let count = 0;
    let at = from;
    for (; ; count++) {
      let byte = bytes[at];
      while (byte <= SPACE && byte !== LF) byte = bytes[++at];
      if (byte === LF || byte === HASH) break;
      const start = at;
      let number = 0;
      for (; byte >= ZERO && byte < COLON; byte = bytes[++at]) number = number * 10 + (byte - ZERO);
      if (byte !== COLON || at === start) this.fail(`expected number:value, found ${wordAt(bytes, start)}. ${LAYOUT}`);
      const valueStart = ++at;
      const negative = bytes[at] === MINUS;
      if (negative) at++;
      const first = at;
      let value = 0;
      for (byte = bytes[at]; byte >= ZERO && byte < COLON; byte = bytes[++at]) value = value * 10 + (byte - ZERO);
      let digits = at - first;
      if (byte === POINT) {
        const point = ++at;
        for (byte = bytes[at]; byte >= ZERO && byte < COLON; byte = bytes[++at]) value = value * 10 + (byte - ZERO);
        digits += at - point;
        value /= POWERS[(at - point) & 15];
      }
      if (digits === 0 || digits > 15 || (byte > SPACE && byte !== HASH)) {
        value = this.decimal(bytes, valueStart, `a finite number for feature ${number}`);
        at = wordEnd(bytes, at);
      } else if (negative) value = -value;
      if (number >= this.firstLines.length) {
        this.widen(number);
        ({ values, stride } = this.page);
        base = this.page.rows * stride;
      }
      if (seenOn[number] === line) this.fail(`feature ${number} is given twice in this row`);
      seenOn[number] = line;
      values[base + number] = value;
    }
    this.usesZero ||= seenOn[0] === line;
    this.given += count;
    this.lastGiven = count;
    return at;
  }

  /** Makes room for a higher feature number, copying the unfinished row to the new page. */
  private widen(number: number): void {
    if (number > MAX_FEATURE) throw tooManyFeatures(number, { file: this.file, line: this.line });
    while (this.firstLines.length <= number) this.firstLines.push(this.line);
    const { values, stride, rows } = this.page;
    if (number < stride) return;
    this.startPage(Math.max(number + 1, Math.ceil(1.1 * stride)));
    this.page.values.set(values.subarray(rows * stride, (rows + 1) * stride));
  }

  /** Pages start small, because the first rows widen them many times. */
  private startPage(stride: number): void {
    if (this.page.rows === 0 && this.pages.length > 0) this.pages.pop();
    const size = Math.max(stride, Math.min(PAGE_VALUES, 2 * this.page.rows * stride));
    this.page = { values: new Float64Array(size), stride, rows: 0 };
    if (this.absent !== 0) this.page.values.fill(this.absent);
    this.pages.push(this.page);
  }

  private decimal(bytes: Buffer, start: number, expected: string): number {
    const value = parseDecimal(bytes.toString('latin1', start, wordEnd(bytes, start)));
    return value ?? this.fail(`expected ${expected}, found ${wordAt(bytes, start)}. ${LAYOUT}`);
  }

  private fail(cause: string): never {
    throw new InputError(cause, { file: this.file, line: this.line });
  }
}

/** Finds the docno in a row's comment: `docno = X`, then `docid = X`, then the first word unless `=` follows it. */
function docnoIn(comment: string): string | undefined {
  const found =
    /\bdocno[ \t]*[=:][ \t]*([^\0- ]+)/i.exec(comment) ??
    /\bdocid[ \t]*[=:][ \t]*([^\0- ]+)/i.exec(comment) ??
    /^[\0- ]*([^\0- ]+)(?=[\0- ]*$|[\0- ]+[^\0- =])/.exec(comment);
  return found?.[1];
}

function skipBlanks(bytes: Buffer, from: number): number {
  let at = from;
  while (bytes[at] <= SPACE && bytes[at] !== LF) at++;
  // Files that were joined end to end keep their byte-order marks.
  return at + bomLength(bytes, at);
}

function wordEnd(bytes: Buffer, from: number): number {
  let at = from;
  while (bytes[at] > SPACE && bytes[at] !== HASH) at++;
  return at;
}

const wordAt = (bytes: Buffer, at: number) => quoted(bytes.toString('utf8', at, wordEnd(bytes, at)));
