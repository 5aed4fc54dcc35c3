// Finds the separator, title lines and header of a table of topics, qrels or results.
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { type RowRules, type Separator, splitRows, type TextRow, wordsOf } from './rows.ts';
import { refusePastedMarkup } from './stray-text.ts';

/** What a reader knows about its own kind of table. */
export interface TableShape extends RowRules {
  /** Whether these cells could be data. This is used to find the separator and the first row, and validates nothing. */
  isRow(cells: string[]): boolean;
  /** Whether these cells name the columns. It is tried before `isRow`. */
  isHeader(cells: string[]): boolean;
  /** The separators to try, the likeliest first. By default tab, space, comma and semicolon. */
  separators?: readonly Separator[];
  /** The columns in words, for errors: "topic, iteration, docno and grade". */
  columns: string;
}

export interface TextTable {
  separator: Separator;
  header?: string[];
  /** The data rows, without empty rows or `#` comments. They can be iterated only once. */
  rows: Iterable<TextRow>;
}

const SAMPLE_ROWS = 50;
const MAX_TITLE_ROWS = 3;
const MAX_FIRST_LINE = 1 << 14;

/** Reads a table as people save it: under a title or a header, with empty rows, quoted cells and any usual separator. */
export function parseTable(text: string, file: string, shape: TableShape, warn: Warn): TextTable {
  if (!shape.isVerbatim?.(firstWords(text))) refusePastedMarkup(text, file);
  const separator = findSeparator(text, shape);
  const titles: TextRow[] = [];
  let header: string[] | undefined;
  // A table with a header was written by a program that quotes its cells.
  const isVerbatim = (words: string[]) => !header && (shape.isVerbatim?.(words) ?? false);
  const rows = splitRows(text, separator, { isVerbatim: shape.isVerbatim && isVerbatim, isData: shape.isData });
  let next = rows.next();
  for (; !next.done; next = rows.next()) {
    const row = next.value;
    if (header || isVerbatim(row.cells) || titles.length > MAX_TITLE_ROWS) break;
    if (shape.isHeader(row.cells)) header = row.cells;
    else if (shape.isRow(row.cells)) break;
    else titles.push(row);
  }
  if (titles.length > MAX_TITLE_ROWS || (titles.length > 0 && next.done && !header)) {
    const [{ cells, line }] = titles;
    throw new InputError(`expected ${shape.columns}, found ${quoted(cells.join(separator))}`, { file, line });
  }
  for (const { cells, line } of titles) {
    warn(`${describePlace({ file, line })}: skipped ${quoted(cells.join(' ').trim())} as a title above the table.`);
  }
  function* remaining(): Generator<TextRow> {
    if (!next.done) yield next.value;
    yield* rows;
  }
  return { separator, header, rows: remaining() };
}

/** The words of the first line. */
export function firstWords(text: string): string[] {
  const end = text.indexOf('\n');
  return wordsOf(text.slice(0, Math.min(end < 0 ? text.length : end, MAX_FIRST_LINE)));
}

/** A header's cell in the form in which names are compared: `Query ID`, `query-id` and `query_id` give `queryid`. */
export function columnName(cell: string): string {
  return cell.toLowerCase().replace(/[\s_.#-]/g, '');
}

/** The position of the first of `names` that a header has, or -1. */
export function findColumn(header: readonly string[], names: readonly string[]): number {
  const own = header.map(columnName);
  return names.map((name) => own.indexOf(name)).find((position) => position >= 0) ?? -1;
}

/** Chooses the separator with which the greatest number of the first rows look like data or a header. */
function findSeparator(text: string, shape: TableShape): Separator {
  const { separators = ['\t', ' ', ',', ';'] } = shape;
  let best = separators[0];
  let most = 0;
  for (const separator of separators) {
    let seen = 0;
    let fitting = 0;
    // Under a header, any row of its width fits, whatever its ids look like.
    let width = 0;
    for (const { cells } of splitRows(text, separator, shape)) {
      if (width === 0 && shape.isHeader(cells)) width = cells.length;
      if (cells.length === width || shape.isVerbatim?.(cells) || shape.isRow(cells)) fitting++;
      if (++seen === SAMPLE_ROWS) break;
    }
    if (fitting > most) [best, most] = [separator, fitting];
  }
  return best;
}
