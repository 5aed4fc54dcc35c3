// Reads topics that have one row each. This is the fallback when no other format recognises a file.
import { describePlace, InputError, type Place, type Warn } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { type Separator, splitRows } from '../input/rows.ts';
import { refusePastedMarkup, refuseSpreadsheetError, startsComment } from '../input/stray-text.ts';
import { columnName, findColumn, parseTable } from '../input/table.ts';
import { addPart, ID_NAMES, type IdHints, QUERY_NAMES, type TopicFormat, type TopicRecord } from './format.ts';

const SAMPLE_LINES = 100;
const HEADER_LINES = 4;
const ADVICE = 'Put a tab between them, or number the lines with --topic-ids position.';
const ID_COLUMNS = [...ID_NAMES, 'topic', 'query', 'key'];
const JUDGEMENT_OR_RESULT = /^\S+\s+(Q?0\s+\S+\s+-?\d+|Q0\s+\S+\s+\d+\s+\S+\s+\S+)$/;

/** Accepts TSV, CSV, `id:text`, `id:priority:text` and `id text`. */
export const tableTopics: TopicFormat = {
  recognises: () => true,
  read(text, file, warn, ids = {}) {
    refusePastedMarkup(text, file);
    const lines = text
      .split('\n')
      .map((line, index) => ({ text: line.trim(), line: index + 1 }))
      .filter((line) => line.text !== '' && !startsComment(line.text));
    const sample = lines.slice(0, SAMPLE_LINES).map((line) => line.text);
    if (sample.length === 0) return [];
    if (sample.every((line) => JUDGEMENT_OR_RESULT.test(line))) {
      throw new InputError('this looks like qrels or a run, not topics. Check the order of the files.', { file });
    }
    const { header, separator = findSeparator(sample) } = findHeader(sample, ids) ?? {};
    if (ids.key !== undefined && !header)
      throw new InputError(`--topic-id-key needs a header with the column ${quoted(ids.key)}`, { file });
    if (ids.optional && ids.key === undefined && !hasIds(sample, separator, header))
      return readWithoutIds(text, header && separator !== ':' ? separator : undefined, file, warn);
    return separator === ':' || separator === ' '
      ? readLines(lines, separator, file)
      : readTable(text, separator, file, warn, ids);
  },
};

/** A header among the first lines settles the separator, whichever column comes first. */
function findHeader(lines: string[], ids: IdHints): { header: string[]; separator: Separator } | undefined {
  for (const line of lines.slice(0, HEADER_LINES)) {
    for (const separator of ['\t', ',', ';'] as const) {
      const [{ cells: header } = { cells: [] }] = splitRows(line, separator);
      const isTable = header.length > 1 && 2 * lines.filter((each) => each.includes(separator)).length >= lines.length;
      if (isHeader(header, ids) || (ids.optional && isTable && namesQuery(header))) return { header, separator };
    }
  }
  return undefined;
}

function namesQuery(cells: string[]): boolean {
  return findColumn(cells, QUERY_NAMES) >= 0 && !cells.some((cell) => /^\d+$/.test(cell));
}

/** Whether a header names a column of ids, or most lines start with one. Before a tab, any one word counts as an id. */
function hasIds(lines: string[], separator: string, header?: string[]): boolean {
  if (header && findColumn(header, ID_NAMES) >= 0) return true;
  const id = separator === '\t' && !header ? /^\S+ *\t/ : new RegExp(`^[^\\s${separator}]*\\d\\S* *${separator}`);
  return 2 * lines.filter((line) => id.test(line)).length >= lines.length;
}

/**
 * Reads a query on each line, or a table such as `question,answer`. `separator` is that of a header, if one was found,
 * and the lines above it are a title. Without a header, the first column is the query.
 */
function readWithoutIds(text: string, separator: Separator | undefined, file: string, warn: Warn): TopicRecord[] {
  const shape = { isRow: () => !separator, isHeader: namesQuery, separators: [separator ?? '\t'], columns: 'a query' };
  const { header, rows: all } = parseTable(text, file, shape, warn);
  const rows = [...all];
  if (!header && rows.some(({ cells }) => cells.length > 1))
    warn(`${describePlace({ file })}: took the query from the first column, and left out the others.`);
  return rows.map(({ cells, line }) => ({
    id: '',
    line,
    parts: header ? partsOf(header, cells, { file, line }) : new Map([['text', cells[0]]]),
    written: header,
  }));
}

function partsOf(header: string[], cells: string[], place: Place, idColumn = -1): Map<string, string> {
  if (cells.length > header.length)
    throw new InputError(
      `the header has ${header.length} columns and this row has ${cells.length}. Quote the query.`,
      place,
    );
  const parts = new Map<string, string>();
  for (const [column, name] of header.entries())
    if (column !== idColumn && columnName(name) !== '') addPart(parts, name, cells[column] ?? '');
  return parts;
}

/**
 * Chooses the tab if half the lines have one, since ids may contain the other separators. Otherwise it chooses the
 * character that most often follows the id.
 */
function findSeparator(lines: string[]): Separator | ':' {
  if (2 * lines.filter((line) => line.includes('\t')).length >= lines.length) return '\t';
  const found = lines
    .map((line) => /^(?:"[^"]*"|[^\t,;: ]*)(?: *([\t,;:])|( ))/.exec(line))
    .map((match) => match?.[1] ?? match?.[2]);
  const uses = (separator: string) => found.filter((each) => each === separator).length;
  return (['\t', ',', ';', ':', ' '] as const).reduce((best, each) => (uses(each) > uses(best) ? each : best));
}

function readLines(lines: { text: string; line: number }[], separator: string, file: string): TopicRecord[] {
  const prioritised = lines.every(({ text }) => /^\d+:[1-4]:/.test(text));
  const pattern = prioritised ? /^(\d+):\d:(.*)$/s : separator === ':' ? /^([^\s:]+) *:(.*)$/s : /^(\S+)(.*)$/s;
  return lines.map(({ text, line }) => {
    const [, id = '', query] = pattern.exec(text) ?? [];
    // Without this, a list of bare queries would lose each first word as an id.
    if (!/\d/.test(id)) {
      throw new InputError(`expected an id and a query, found ${quoted(text)}. ${ADVICE}`, {
        file,
        line,
      });
    }
    return { id, line, parts: new Map([['text', query]]) };
  });
}

function readTable(text: string, separator: Separator, file: string, warn: Warn, ids: IdHints): TopicRecord[] {
  const isRow = (cells: string[]) => cells.length > 1 || /^[^\s\d]*\d\S*$/.test(cells[0]);
  const table = parseTable(
    text,
    file,
    { isRow, isHeader: (cells) => isHeader(cells, ids), separators: [separator], columns: 'an id and a query' },
    warn,
  );
  const rows = [...table.rows];
  const width = rows[0]?.cells.length;
  // Rows of differing widths come from separators in the text. Rows of one width have real columns.
  const hasColumns = rows.length > 1 && width > 2 && rows.every(({ cells }) => cells.length === width);
  if (!table.header && hasColumns) {
    warn(
      `${describePlace({ file })}: has ${width} columns and no header, so they are named id, text, column3 and so on.`,
    );
  }
  const header =
    table.header ?? (hasColumns ? rows[0].cells.map((_, i) => ['id', 'text'][i] ?? `column${i + 1}`) : undefined);
  const idColumn = Math.max(0, findColumn(header ?? [], ids.key === undefined ? ID_COLUMNS : [columnName(ids.key)]));
  return rows.map(({ cells, line }) => {
    refuseSpreadsheetError(cells[idColumn] ?? '', { file, line });
    if (!isRow(cells))
      throw new InputError(`expected an id and a query, found ${quoted(cells[0])}. ${ADVICE}`, {
        file,
        line,
      });
    if (!header) return { id: cells[0], line, parts: new Map([['text', cells.slice(1).join(`${separator} `)]]) };
    return {
      id: cells[idColumn] ?? '',
      line,
      parts: partsOf(header, cells, { file, line }, idColumn),
      written: header,
    };
  });
}

function isHeader(cells: string[], { key }: IdHints): boolean {
  const names = cells.map(columnName);
  if (names.length < 2) return false;
  if (key !== undefined) return names.includes(columnName(key));
  const id = ID_NAMES.some((name) => names.includes(name)) || ID_COLUMNS.includes(names[0]);
  return (
    ID_NAMES.includes(names[0]) ||
    (id && names.some((name, i) => QUERY_NAMES.includes(name) && (i > 0 || name !== 'topic')))
  );
}
