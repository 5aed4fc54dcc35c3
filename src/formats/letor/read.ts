// Reads a feature file into a dataset, in which each topic's rows are together.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, examples } from '../../base/phrases.ts';
import { LF } from '../input/lines.ts';
import { inputChunks } from '../input/read.ts';
import { allocateValues, type Dataset } from './dataset.ts';
import { type Groups, groupRows } from './groups.ts';
import { LetorParser } from './parser.ts';

export interface LetorOptions {
  /** A file of group sizes, for rows without qids. By default FILE.query or FILE.group. */
  groups?: string;
  /** The value of a feature that a row leaves out: 0, or NaN for a model that tells missing from zero. */
  absent?: number;
}

/** The limit on rows times features. Each value takes 8 bytes, and parts of Node 20 limit a buffer to 4 GB. */
const MAX_VALUES = 2 ** 29 - 1;
const MAX_LINE_BYTES = 16 << 20;

/** Reads LETOR or SVMlight rows, dense or sparse, whatever their compression and encoding. */
export async function readLetor(file: string, warn: Warn, options: LetorOptions = {}): Promise<Dataset> {
  const rows = new LetorParser(file, options.absent ?? 0);
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of inputChunks(file, warn)) {
    const [first, last] = [chunk.indexOf(LF) + 1, chunk.lastIndexOf(LF) + 1];
    if (first > 0) rows.parse(Buffer.concat([rest, chunk.subarray(0, first)]));
    rows.parse(chunk.subarray(first, last));
    rest = first > 0 ? Buffer.from(chunk.subarray(last)) : Buffer.concat([rest, chunk]);
    if (rest.length > MAX_LINE_BYTES) {
      throw new InputError('this line is longer than the limit of 16 MB', { file, line: rows.line + 1 });
    }
    checkSize(rows, rows.firstLines.length - 1);
  }
  const whole = rows.labels.length;
  rows.parse(Buffer.concat([rest, Buffer.of(LF)]));
  if (rows.labels.length > whole) checkLastRow(rows);
  if (rows.labels.length === 0) throw new InputError('the file holds no rows', { file });
  if (rows.given === 0) throw new InputError('its rows have no features', { file });
  const groups = await groupRows(rows, options.groups, warn);
  const scattered = [...groups].filter(([, ranges]) => ranges.length > 1).map(([topic]) => topic);
  if (scattered.length > 0) {
    warn(`${file}: gathered the scattered rows of ${counted(scattered.length, 'topic')}: ${examples(scattered)}`);
  }
  return assemble(rows, groups, options.absent ?? 0);
}

function checkSize({ labels, file, line }: LetorParser, width: number): void {
  if (labels.length * width <= MAX_VALUES) return;
  const size = `${counted(labels.length, 'row')} of ${counted(width, 'feature')}`;
  throw new InputError(`${size} exceed the limit of 4 GB of values. Use fewer rows or fewer features.`, { file, line });
}

/** If every row is complete except the last, which has no line end, the file is truncated and not merely sparse. */
function checkLastRow({ labels, firstLines, usesZero, given, lastGiven, file, line }: LetorParser): void {
  const width = firstLines.length - (usesZero ? 0 : 1);
  if (labels.length < 3 || lastGiven === width || given - lastGiven < (labels.length - 1) * width) return;
  const cause = `the file stops after ${lastGiven} of this row's ${width} features. Copy or write it again.`;
  throw new InputError(cause, { file, line });
}

function columnsOf({ header: { names }, firstLines, usesZero, file }: LetorParser) {
  const first = usesZero || names.has(0) ? 0 : 1;
  const end = Math.max(firstLines.length, ...Array.from(names.keys(), (number) => number + 1));
  const numbers = Array.from({ length: end - first }, (_, f) => first + f);
  const unnamed = names.size > 0 ? numbers.find((number) => !names.has(number)) : undefined;
  if (unnamed !== undefined) {
    const cause = `the header names other features, but not feature ${unnamed}. Add a line "# ${unnamed}:name".`;
    throw new InputError(cause, { file, line: firstLines[unnamed] });
  }
  const features = numbers.map((number) => names.get(number)?.name ?? String(number));
  return { first, features, lines: numbers.map((number) => names.get(number)?.line ?? firstLines[number]) };
}

function assemble(rows: LetorParser, groups: Groups, absent: number): Dataset {
  const { first, features, lines } = columnsOf(rows);
  const [count, width] = [rows.labels.length, features.length];
  checkSize(rows, width);
  const starts = new Uint32Array(groups.size + 1);
  const labels = new Float64Array(count);
  const docnos: string[] = [];
  const places = new Uint32Array(count);
  let rowsWithoutDocno = 0;
  for (const [t, ranges] of [...groups.values()].entries()) {
    for (const [from, end] of ranges) {
      for (let row = from; row < end; row++) {
        places[row] = docnos.length;
        labels[docnos.length] = rows.labels[row];
        if (rows.docnos[row] === undefined) rowsWithoutDocno++;
        docnos.push(rows.docnos[row] ?? String(docnos.length - starts[t] + 1));
      }
    }
    starts[t + 1] = docnos.length;
  }
  const values = allocateValues(count * width);
  if (absent !== 0) values.fill(absent);
  let row = 0;
  for (let page = rows.pages.shift(); page; page = rows.pages.shift()) {
    const held = Math.min(width, page.stride - first);
    for (let r = 0; r < page.rows; r++) {
      const [from, to] = [r * page.stride + first, places[row++] * width];
      for (let f = 0; f < held; f++) values[to + f] = page.values[from + f];
    }
  }
  const grouped = rows.stretches[0].topic === undefined;
  const origin = { file: rows.file, lines, sparse: rows.given < count * width, rowsWithoutDocno, grouped };
  const normalisation = rows.header.normalisation ?? 'none';
  return { features, normalisation, topics: [...groups.keys()], starts, labels, docnos, values, origin };
}
