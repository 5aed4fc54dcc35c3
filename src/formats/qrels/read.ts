// This folder reads relevance judgements (qrels), and this file is the entry point. A file in TREC's usual form takes a
// fast path. Any other goes through the general parser of tables or JSON.
import { describePlace, InputError, type Place, type Warn } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { counted, quoted } from '../../base/phrases.ts';
import { readNamedQrels } from '../collections/qrels.ts';
import { readText } from '../input/read.ts';
import { type TextRow, wordsOf } from '../input/rows.ts';
import { startsComment } from '../input/stray-text.ts';
import { findColumn, firstWords, parseTable, type TableShape } from '../input/table.ts';
import { checkKeys, isHeader, keyColumns, resemblesRow, SEPARATORS, withHashRows } from '../pairs/columns.ts';
import { readJsonPairs, startsAsJson } from '../pairs/json.ts';
import { dropCommentedTopics, removeUniformQuotes } from './ambiguous-ids.ts';

/** One topic's grades by docno. A negative grade marks a document that was pooled and not judged. */
export type Judgements = ReadonlyMap<string, number>;

/** Judgements by topic, in the order of the file. */
export type Qrels = ReadonlyMap<string, Judgements>;

interface QrelsColumns {
  names: readonly string[];
  topic: number;
  docno: number;
  grade: number;
}

const TREC: QrelsColumns = { names: ['topic', 'iteration', 'docno', 'grade'], topic: 0, docno: 2, grade: 3 };
const TRIPLES: QrelsColumns = { names: ['topic', 'docno', 'grade'], topic: 0, docno: 1, grade: 2 };
const GRADE_NAMES = ['relevance', 'rel', 'grade', 'label', 'judgement', 'judgment', 'relevancy', 'rating', 'score'];
export const MAX_GRADE = 1000;

/** Whether a line is in TREC's own format. Its ids are then taken exactly as written, as trec_eval takes them. */
function isTrecJudgement(words: readonly string[]): boolean {
  return words.length === 4 && /^Q?[\d.]+$/.test(words[1]) && /^-?\d+(\.0+)?$/.test(words[3]) && words[0] !== '#';
}

const SHAPE: TableShape = {
  isVerbatim: isTrecJudgement,
  isData: isTrecJudgement,
  columns: `4 columns (${TREC.names.join(' ')})`,
  separators: SEPARATORS,
  isHeader: (cells) => isHeader(cells, GRADE_NAMES),
  isRow: (cells) => resemblesRow(cells, cells.length <= 4 ? [cells.length - 1] : []),
};

/** Reads TREC's four columns, three without the iteration (BEIR, SMART), a table that names its own, or JSON. */
export function readQrels(name: string, warn: Warn): Promise<Qrels> {
  return readNamedQrels(name, async (file) => parseQrels(await readText(file, warn), file, warn));
}

export function parseQrels(text: string, file: string, warn: Warn): Qrels {
  if (startsAsJson(text) && !isTrecJudgement(firstWords(text))) return parseJson(text, file, warn);
  return parsePlain(text) ?? parseAnyLayout(text, file, warn);
}

/** The fast path for a well-formed TREC file. It returns undefined at anything ambiguous, repeated or wrong. */
function parsePlain(text: string): Qrels | undefined {
  const row = /([^\s"#,;]+)[ \t]+Q?[\d.]+[ \t]+([^\s"]+)[ \t]+(-?\d{1,3})[ \t\r]*(?:\n|$)/y;
  const qrels = new Map<string, Map<string, number>>();
  while (row.lastIndex < text.length) {
    const cells = row.exec(text);
    if (!cells || (qrels.size === 0 && cells[2] === '0')) return undefined;
    const judgements = qrels.get(cells[1]) ?? new Map<string, number>();
    const { size } = judgements;
    if (size === 0) qrels.set(cells[1], judgements);
    if (judgements.set(cells[2], Number(cells[3])).size === size) return undefined;
  }
  return qrels.size > 0 ? qrels : undefined;
}

/** Collects judgements. An exact repeat is merged, and a different grade for the same pair is refused. */
class QrelsBuilder {
  private readonly qrels = new Map<string, Map<string, number>>();
  private readonly repeats: number[] = [];

  constructor(private readonly file: string) {}

  add(cells: string[], columns: QrelsColumns, line: number): void {
    const place = { file: this.file, line };
    const grade = checkRow(cells, columns, place);
    const [topic, docno] = [cells[columns.topic], cells[columns.docno]];
    const judgements = this.qrels.get(topic) ?? new Map<string, number>();
    if (judgements.size === 0) this.qrels.set(topic, judgements);
    const earlier = judgements.get(docno);
    if (earlier === undefined) judgements.set(docno, grade);
    else if (earlier === grade) this.repeats.push(line);
    else {
      throw new InputError(
        `document ${quoted(docno)} has grade ${grade} for topic ${quoted(topic)}, and ${earlier} on an earlier line. Keep one grade for each pair; merge subtopics or assessors first.`,
        place,
      );
    }
  }

  finish(warn: Warn): Map<string, Map<string, number>> {
    const { file, qrels, repeats } = this;
    if (qrels.size === 0) throw new InputError('the qrels hold no judgements', { file });
    if (repeats.length > 0) {
      const where = describePlace({ file, line: repeats[0] });
      warn(`${where}: merged ${counted(repeats.length, 'repeated judgement')}, from this line on.`);
    }
    return qrels;
  }
}

function parseJson(text: string, file: string, warn: Warn): Qrels {
  const gathered = new QrelsBuilder(file);
  readJsonPairs(Buffer.from(text), file, GRADE_NAMES, (cells, line) => gathered.add(cells, TRIPLES, line));
  return gathered.finish(warn);
}

function parseAnyLayout(text: string, file: string, warn: Warn): Qrels {
  const shape = withHashRows(SHAPE, text);
  const { header, separator, rows } = parseTable(text, file, shape, warn);
  const gathered = new QrelsBuilder(file);
  let columns = header && namedColumns(header, file);
  for (const row of rows) {
    if (startsComment(row.cells[0]) && !shape.isData?.(row.cells)) continue;
    columns ??= unnamedColumns(row, { file, line: row.line });
    const mixedBlanks = separator === '\t' && !header && row.cells.length !== columns.names.length;
    gathered.add(mixedBlanks ? words(row) : row.cells, columns, row.line);
  }
  const qrels = gathered.finish(warn);
  dropCommentedTopics(qrels, file, warn);
  if (!header) removeUniformQuotes(qrels, file, warn);
  if (columns === TRIPLES && hasCleverdonCodes(qrels)) {
    for (const judgements of qrels.values()) {
      for (const [docno, code] of judgements) judgements.set(docno, code < 0 ? 0 : 5 - code);
    }
    warn(
      `${describePlace({ file })}: these are Cranfield's codes, where 1 is best. Read 1, 2, 3 and 4 as grades 4, 3, 2 and 1, and -1 as 0. Four-column qrels are read as they stand.`,
    );
  }
  return qrels;
}

function words({ cells }: TextRow): string[] {
  return wordsOf(cells.join(' '));
}

function namedColumns(header: string[], file: string): QrelsColumns {
  const grade = findColumn(header, GRADE_NAMES);
  if (grade < 0) {
    throw new InputError(`the header ${quoted(header.join(' '))} names no column of grades. Call it "relevance".`, {
      file,
    });
  }
  return { names: header, ...keyColumns(header, { file }), grade };
}

function unnamedColumns(row: TextRow, place: Place): QrelsColumns {
  const all = words(row);
  if (all.length === 4 && all[2] === '0' && /^0(\.0+)?$/.test(all[3]) && /^\d*[1-9]\d*$/.test(all[1])) {
    throw new InputError(
      `this is SMART's list of relevant pairs, "topic docno 0 0". Rewrite it as "topic 0 docno 1".`,
      place,
    );
  }
  if (all.length === 4 && /^Q?[\d.]+$/.test(all[1])) return TREC;
  // "1 Q0 d1" has lost its grade, whereas "1 0 2" may judge a document named 0.
  const cutShort = all[1] === 'Q0' || (all[1] === '0' && !/^-?\d$/.test(all[2]));
  return row.cells.length === 3 && !cutShort ? TRIPLES : TREC;
}

/** Validates a row and returns its grade. */
function checkRow(cells: string[], { names, topic, docno, grade }: QrelsColumns, place: Place): number {
  if (cells.length > names.length || cells.length <= Math.max(topic, docno, grade)) {
    const swapped = cells.length === 6 ? '. If this is a run, it goes after the qrels.' : '';
    throw new InputError(
      `expected ${names.length} columns (${names.join(' ')}), found ${cells.length}${swapped}`,
      place,
    );
  }
  checkKeys(cells[topic], cells[docno], place, isTrecJudgement(cells));
  const value = parseDecimal(cells[grade]);
  if (value !== undefined && Number.isInteger(value) && Math.abs(value) <= MAX_GRADE) return value;
  throw new InputError(
    `the grade ${quoted(cells[grade])} is not a whole number from -${MAX_GRADE} to ${MAX_GRADE}`,
    place,
  );
}

/**
 * Recognises Cranfield's original file. It has codes from 1 to 4, and one -1 in each topic for the question's source
 * paper.
 */
function hasCleverdonCodes(qrels: Qrels): boolean {
  const topics = Array.from(qrels.values(), (judgements) => [...judgements.values()]);
  return (
    topics.some((codes) => codes.includes(4)) &&
    topics.every((codes) => codes.filter((code) => code < 1 || code > 4).join() === '-1')
  );
}
