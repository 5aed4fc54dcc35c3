// Reads a file of document priors, a table with a docno and a number in each row.
import { InputError, type Warn } from '../base/errors.ts';
import { parseDecimal } from '../base/numbers.ts';
import { examples, quoted } from '../base/phrases.ts';
import { inputChunks } from './input/read.ts';
import { type Separator, splitRows, type TextRow } from './input/rows.ts';
import { columnName, findColumn, parseTable, type TableShape } from './input/table.ts';
import { DOCNO_NAMES } from './pairs/columns.ts';

export interface PriorBatch {
  docnos: string[];
  values: number[];
  lines: number[];
  /**
   * For each row whose first word has quotes or a leading `#`, that word exactly as written. If the index has such a
   * docno, it is the one meant. Otherwise the row's entry in `docnos` applies, which is empty for a comment.
   */
  verbatim: Map<number, string>;
}

interface PriorLayout {
  separator: Separator;
  firstLine: number;
  hasHeader: boolean;
  width: number;
  docno: number;
  value: number;
}

const BATCH_ROWS = 1 << 20;
const LONGEST_LINE = 1 << 16;
const SAMPLE_ROWS = 50;
const ID_NAMES = [...DOCNO_NAMES, 'id'];
const VALUE_NAMES = ['prior', 'value', 'score', 'weight'];
/** What pandas and R call a column of row numbers. */
const ROW_NUMBERS = /^(|index|unnamed:0)$/;

const isNumber = (cell = '') => parseDecimal(cell) !== undefined;
const isPair = (words: string[]) => words.length === 2 && isNumber(words[1]);

const SHAPE: TableShape = {
  columns: 'a docno and a finite number',
  separators: ['\t', ';', ',', ' '],
  isVerbatim: (words) => isPair(words) && words[0] !== '',
  isHeader: (cells) =>
    cells.length > 1 && (cells[0] === '' || (findColumn(cells, ID_NAMES) >= 0 && !cells.some(isNumber))),
  // A damaged row passes too, so that it is refused and not skipped as a title.
  isRow: (cells) =>
    !/;\d+$/.test(cells[0]) && cells.slice(1).some((cell) => /^[-+]?(\.?\d\S*|nan|inf|infinity)$/i.test(cell)),
};

/** Yields the rows in batches, so that a file of any size can be read. */
export async function* readPriors(file: string, warn: Warn): AsyncGenerator<PriorBatch> {
  let batch: PriorBatch = { docnos: [], values: [], lines: [], verbatim: new Map() };
  let layout: PriorLayout | undefined;
  for await (const { text, linesBefore } of wholeLines(file, warn)) {
    layout ??= findLayout(text, file, warn);
    const { separator, firstLine, width, hasHeader } = layout;
    const isVerbatim = (words: string[]) => width === 2 && isPair(words);
    // The space keeps a byte-order mark from being dropped, since it may be part of a docno.
    const lines = text.replace(/(^|\n)\ufeff/g, '$1 \ufeff');
    for (const { cells, line: offset } of splitRows(lines, separator, { isVerbatim })) {
      const line = linesBefore + offset;
      if (line < firstLine) continue;
      const [word, value] = [cells[layout.docno], parseDecimal(cells[layout.value] ?? '')];
      // An extra cell, such as one made by a decimal comma, would shift the columns.
      if (!word || value === undefined || (hasHeader ? cells.length > width : cells.length !== width))
        throw new InputError(`expected ${SHAPE.columns}, found ${quoted(cells.join(separator))}`, { file, line });
      const isUnparsed = separator === ' ' || separator === '\t';
      const docno = !isUnparsed ? word : word[0] === '#' ? '' : word.trim().replace(/^"(.+)"$/, '$1');
      if (docno !== word) batch.verbatim.set(batch.docnos.length, word);
      batch.docnos.push(docno);
      batch.values.push(value);
      batch.lines.push(line);
    }
    if (batch.docnos.length < BATCH_ROWS) continue;
    yield batch;
    batch = { docnos: [], values: [], lines: [], verbatim: new Map() };
  }
  yield batch;
}

/** Every block but the last is long enough to find the layout from. */
async function* wholeLines(file: string, warn: Warn): AsyncGenerator<{ text: string; linesBefore: number }> {
  let [rest, linesBefore] = ['', 0];
  for await (const chunk of inputChunks(file, warn)) {
    rest += chunk.toString();
    if (rest.length <= LONGEST_LINE) continue;
    const text = rest.slice(0, rest.lastIndexOf('\n') + 1);
    rest = rest.slice(text.length);
    if (text !== '') yield { text, linesBefore };
    linesBefore += text.split('\n').length - 1;
    if (rest.length > LONGEST_LINE)
      throw new InputError('this line is over 64 KB long. Put one docno and one number on each line.', {
        file,
        line: linesBefore + 1,
      });
  }
  yield { text: rest, linesBefore };
}

function findLayout(head: string, file: string, warn: Warn): PriorLayout {
  const table = parseTable(head, file, SHAPE, warn);
  const { separator } = table;
  const sample: TextRow[] = [];
  for (const row of table.rows) if (sample.push(row) === SAMPLE_ROWS) break;
  // A title such as "Priors 2024" passes for a row, and the header then comes after it.
  const late = sample.slice(0, 3).findIndex(({ cells }) => SHAPE.isHeader(cells));
  const header = late < 0 ? table.header : sample[late].cells;
  const rows = sample.slice(late + 1).map(({ cells }) => cells);
  if (rows.length === 0)
    throw new InputError(`the file holds no priors: expected ${SHAPE.columns} on each line`, { file });
  const countsRows = (column: number) => rows.every((cells, i) => cells[column] === String(i));
  // An unnamed column at the end of the header has been left off.
  const width = header ? header.length + Number(countsRows(header.length)) : rows[0].length;
  const found = { separator, firstLine: sample[late + 1].line, hasHeader: Boolean(header), width };
  if (width <= 2) {
    const docno = Math.max(0, findColumn(header ?? [], ID_NAMES));
    if (docno === 1 && header?.[0] === '')
      throw new InputError('the table has row numbers and docnos, but no column of priors', { file });
    return { ...found, docno, value: 1 - docno };
  }
  const names = header ?? rows[0].map((_, i) => `column ${i + 1}`);
  const counts = countsRows(0) && !/^-?\d*\.\d/.test(rows[0][1]);
  const named = findColumn(names, ID_NAMES);
  const docno = named >= 0 ? named : Number(counts);
  const others = [...names.keys()].filter(
    (i) => i !== docno && !(i === 0 && (counts || ROW_NUMBERS.test(columnName(names[0])))),
  );
  const numeric = others.filter((i) => isNumber(rows[0][i]));
  const value = numeric.find((i) => findColumn([names[i]], VALUE_NAMES) >= 0) ?? numeric[0] ?? others[0];
  if (!header && separator === ',' && rows.every((cells) => /^-?\d+,\d+$/.test(cells.slice(value, value + 2).join())))
    throw new InputError('the numbers may have decimal commas. Write them with points, or add a header.', { file });
  const left = others.filter((i) => i !== value).map((i) => quoted(names[i]));
  if (left.length > 0 || !header)
    warn(
      `${file}: took the docnos from ${quoted(names[docno])} and the priors from ${quoted(names[value])}${left.length > 0 ? `, and left out ${examples(left)}` : ''}. To choose, head two columns "docno" and "prior".`,
    );
  return { ...found, docno, value };
}
