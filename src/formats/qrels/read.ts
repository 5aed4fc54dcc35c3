// This folder reads relevance judgements (qrels), and this file is the entry point. A file in TREC's usual form takes a
// fast path. Any other goes through the general parser of tables or JSON.
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { readNamedQrels } from '../collections/qrels.ts';
import { readText } from '../input/read.ts';
import { type TextRow, wordsOf } from '../input/rows.ts';
import { startsComment } from '../input/stray-text.ts';
import { findColumn, firstWords, parseTable, type TableShape } from '../input/table.ts';
import { isHeader, keyColumns, resemblesRow, SEPARATORS, withHashRows } from '../pairs/columns.ts';
import { readJsonPairs, startsAsJson } from '../pairs/json.ts';
import { dropCommentedTopics, removeUniformQuotes } from './ambiguous-ids.ts';
import { isTrecJudgement, QrelsBuilder, type QrelsColumns } from './builder.ts';

/** One topic's grades by docno. A negative grade marks a document that was pooled and not judged. */
export type Judgements = ReadonlyMap<string, number>;

/** Judgements by topic, in the order of the file. */
export type Qrels = ReadonlyMap<string, Judgements>;

const TREC: QrelsColumns = {
  names: ['topic', 'iteration', 'docno', 'grade'],
  topic: 0,
  docno: 2,
  grade: 3,
  subtopic: 1,
};
const TRIPLES: QrelsColumns = { names: ['topic', 'docno', 'grade'], topic: 0, docno: 1, grade: 2 };
const GRADE_NAMES = [
  'relevance',
  'rel',
  'grade',
  'label',
  'judgement',
  'judgment',
  'relevancy',
  'rating',
  'score',
  'gain',
];
const SUBTOPIC_NAMES = ['subtopic', 'subtopicid', 'intent', 'intentid', 'aspect', 'iteration'];
/** JSON keys that list a topic's relevant documents, such as LoTTE's `answer_pids`. */
const LIST_NAMES = ['answerpids', 'relevantdocs', 'relevantdocids', 'relevantids', 'positiveids', 'goldids'];

const SHAPE: TableShape = {
  isVerbatim: isTrecJudgement,
  isData: isTrecJudgement,
  columns: `4 columns (${TREC.names.join(' ')})`,
  separators: SEPARATORS,
  isHeader: (cells) => isHeader(cells, GRADE_NAMES),
  isRow: (cells) =>
    resemblesRow(cells, cells.length <= 4 ? [cells.length - 1] : []) || (cells.length === 3 && /^L\d$/.test(cells[2])),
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
  const row = /([^\s"#,;]+)[ \t]+(Q?[\d.]+)[ \t]+([^\s"]+)[ \t]+(-?\d{1,3})[ \t\r]*(?:\n|$)/y;
  const qrels = new Map<string, Map<string, number>>();
  let iteration: string | undefined;
  while (row.lastIndex < text.length) {
    const cells = row.exec(text);
    iteration ??= cells?.[2];
    // A second column that varies may hold subtopics.
    if (!cells || cells[2] !== iteration || (qrels.size === 0 && cells[3] === '0')) return undefined;
    const judgements = qrels.get(cells[1]) ?? new Map<string, number>();
    const { size } = judgements;
    if (size === 0) qrels.set(cells[1], judgements);
    if (judgements.set(cells[3], Number(cells[4])).size === size) return undefined;
  }
  return qrels.size > 0 ? qrels : undefined;
}

function parseJson(text: string, file: string, warn: Warn): Qrels {
  const gathered = new QrelsBuilder(file);
  readJsonPairs(Buffer.from(text), file, GRADE_NAMES, (cells, line) => gathered.add(cells, TRIPLES, line), LIST_NAMES);
  return gathered.finish(warn);
}

function parseAnyLayout(text: string, file: string, warn: Warn): Qrels {
  const shape = withHashRows(SHAPE, text);
  let columns: QrelsColumns | undefined;
  // Among rows of three columns, one whose docno is "2001 Odyssey" only looks like TREC's four.
  const isVerbatim = (words: string[]) => columns !== TRIPLES && isTrecJudgement(words);
  const { header, separator, rows } = parseTable(text, file, { ...shape, isVerbatim }, warn);
  const gathered = new QrelsBuilder(file);
  columns = header && namedColumns(header, file);
  let isSmart: boolean | undefined;
  for (const row of rows) {
    if (startsComment(row.cells[0]) && !shape.isData?.(row.cells)) continue;
    isSmart ??= !header && smartPair(row) !== undefined;
    if (isSmart) {
      const pair = smartPair(row);
      if (!pair) throw new InputError('expected "topic docno 0 0", as in the rows above', { file, line: row.line });
      gathered.add([...pair, '1'], TRIPLES, row.line);
      continue;
    }
    columns ??= unnamedColumns(row);
    const mixedBlanks = separator === '\t' && !header && row.cells.length !== columns.names.length;
    gathered.add(mixedBlanks ? words(row) : row.cells, columns, row.line);
  }
  const qrels = gathered.finish(warn);
  if (isSmart)
    warn(`${describePlace({ file })}: read SMART's rows of "topic docno 0 0" as relevant pairs, with grade 1.`);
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

/** CACM's and CISI's own files list relevant pairs as `01 1410 0 0`. The ids lose their zeros, as in SMART's topics. */
function smartPair(row: TextRow): string[] | undefined {
  return /^0*(\d+) 0*([1-9]\d*) 0 0(?:\.0+)?$/.exec(words(row).join(' '))?.slice(1);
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
  return { names: header, ...keyColumns(header, { file }), grade, subtopic: findColumn(header, SUBTOPIC_NAMES) };
}

function unnamedColumns(row: TextRow): QrelsColumns {
  const all = words(row);
  if (all.length === 4 && /^Q?[\d.]+$/.test(all[1])) return TREC;
  // "1 Q0 d1" has lost its grade, whereas "1 0 2" may judge a document named 0.
  const cutShort = all[1] === 'Q0' || (all[1] === '0' && !/^-?\d$/.test(all[2]));
  return row.cells.length === 3 && !cutShort ? TRIPLES : TREC;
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
