// Reads topics that have one row each. This is the fallback when no other format recognises a file.
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import type { Separator } from '../input/rows.ts';
import { refusePastedMarkup, refuseSpreadsheetError, startsComment } from '../input/stray-text.ts';
import { columnName, findColumn, parseTable } from '../input/table.ts';
import { addPart, ID_NAMES, QUERY_NAMES, type TopicFormat, type TopicRecord } from './format.ts';

const SAMPLE_LINES = 100;
const ID_COLUMNS = [...ID_NAMES, 'topic', 'query', 'key'];
const JUDGEMENT_OR_RESULT = /^\S+\s+(Q?0\s+\S+\s+-?\d+|Q0\s+\S+\s+\d+\s+\S+\s+\S+)$/;

/** Accepts TSV, CSV, `id:text`, `id:priority:text` and `id text`. */
export const tableTopics: TopicFormat = {
  recognises: () => true,
  read(text, file, warn) {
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
    const separator = findSeparator(sample);
    return separator === ':' || separator === ' '
      ? readLines(lines, separator, file)
      : readTable(text, separator, file, warn);
  },
};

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
      throw new InputError(`expected an id and a query, found ${quoted(text)}. Put a tab between them.`, {
        file,
        line,
      });
    }
    return { id, line, parts: new Map([['text', query]]) };
  });
}

function readTable(text: string, separator: Separator, file: string, warn: Warn): TopicRecord[] {
  const isRow = (cells: string[]) => cells.length > 1 || /^[^\s\d]*\d\S*$/.test(cells[0]);
  const table = parseTable(
    text,
    file,
    { isRow, isHeader, separators: [separator], columns: 'an id and a query' },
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
  const names = header?.map(columnName) ?? [];
  const idColumn = Math.max(0, findColumn(names, ID_COLUMNS));
  return rows.map(({ cells, line }) => {
    refuseSpreadsheetError(cells[idColumn] ?? '', { file, line });
    if (!isRow(cells))
      throw new InputError(`expected an id and a query, found ${quoted(cells[0])}. Put a tab between them.`, {
        file,
        line,
      });
    if (!header) return { id: cells[0], line, parts: new Map([['text', cells.slice(1).join(`${separator} `)]]) };
    if (cells.length > header.length) {
      throw new InputError(
        `the header has ${header.length} columns and this row has ${cells.length}. Quote the query.`,
        { file, line },
      );
    }
    const parts = new Map<string, string>();
    for (const [column, name] of names.entries())
      if (column !== idColumn && name !== '') addPart(parts, name, cells[column] ?? '');
    return { id: cells[idColumn] ?? '', line, parts };
  });
}

function isHeader(cells: string[]): boolean {
  const names = cells.map(columnName);
  if (names.length < 2) return false;
  const id = ID_NAMES.some((name) => names.includes(name)) || ID_COLUMNS.includes(names[0]);
  return (
    ID_NAMES.includes(names[0]) ||
    (id && names.some((name, i) => QUERY_NAMES.includes(name) && (i > 0 || name !== 'topic')))
  );
}
