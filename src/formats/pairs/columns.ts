// Qrels and runs both give a number to each pair of a topic and a docno, and this folder has what their readers share.
// This file recognises the headers and rows of tables.
import { InputError, type Place } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { quoted } from '../../base/phrases.ts';
import { wordsOf } from '../input/rows.ts';
import { refuseSpreadsheetError } from '../input/stray-text.ts';
import { findColumn, type TableShape } from '../input/table.ts';

// The header names for the topic and docno columns, the least ambiguous first.
export const TOPIC_NAMES = ['qid', 'queryid', 'topicid', 'topic', 'topicno', 'questionid', 'query', 'question'];
export const DOCNO_NAMES = [
  ...['docno', 'docid', 'corpusid', 'documentid', 'passageid', 'pid', 'did'],
  ...['doc', 'document', 'passage', 'cid', 'candidateid', 'productid', 'itemid'],
];

/** A header names at least two of the topic, the docno and the value. The reader refuses one that lacks the third. */
export function isHeader(cells: readonly string[], valueNames: readonly string[]): boolean {
  return [TOPIC_NAMES, DOCNO_NAMES, valueNames].filter((names) => findColumn(cells, names) >= 0).length >= 2;
}

export function keyColumns(header: readonly string[], place: Place): { topic: number; docno: number } {
  const topic = findColumn(header, TOPIC_NAMES);
  const docno = findColumn(header, DOCNO_NAMES);
  if (topic >= 0 && docno >= 0) return { topic, docno };
  const way = topic < 0 ? 'topics. Call it "qid".' : 'documents. Call it "docno".';
  throw new InputError(`the header ${quoted(header.join(' '))} names no column of ${way}`, place);
}

/**
 * Checks a row's topic and docno. `verbatim` says that the row is in TREC's own format, where any word can be a docno.
 */
export function checkKeys(topic: string, docno: string, place: Place, verbatim = false): void {
  if (!topic || !docno) throw new InputError(`the ${topic ? 'docno' : 'topic'} is empty`, place);
  for (const id of [topic, docno]) {
    if (!verbatim || id === topic) refuseSpreadsheetError(id, place);
    if (/[\t\n]/.test(id))
      throw new InputError(`the id ${quoted(id)} holds a tab or a line break. Check its quotes.`, place);
  }
}

/**
 * Whether cells look like data. A damaged row passes too, so that a bad first row is refused and not skipped as a
 * title.
 */
export function resemblesRow(cells: readonly string[], numberAt: readonly number[]): boolean {
  if (cells.length < 3 || /[,;]/.test(cells[0])) return false;
  if (/^\S*\d\S*$/.test(cells[0]) || /^Q?0$/.test(cells[1])) return true;
  // A year is the one number that titles often end in.
  return numberAt.some((position) => /^(?!(19|20)\d\d$)[-+]?\.?\d/.test(cells[position] ?? ''));
}

/**
 * Whether a line that starts with `#` is a row of a table with three or more columns, whose first holds an id such as
 * `#1`. A comment has a blank after its `#`, or no number where rows have one.
 */
export function isHashRow(cells: readonly string[], numberAt: number): boolean {
  return cells.length >= 3 && /^#\S+$/.test(cells[0]) && parseDecimal(cells[numberAt] ?? '') !== undefined;
}

/**
 * Extends a shape to accept rows that start with `#`, under a header or in three columns. Such rows are easily confused
 * with comments, so they are accepted only if they have as many columns as the file's first other line.
 */
export function withHashRows(shape: TableShape, text: string): TableShape {
  const other = /^[^#\s].*/m.exec(text)?.[0];
  if (other !== undefined && shape.isVerbatim?.(wordsOf(other))) return shape;
  const width = other?.trim().split(/[ \t]*[,;\t][ \t]*| +/).length ?? 3;
  const fits = (cells: string[]) => cells.length === width && cells.some((_, at) => at > 0 && isHashRow(cells, at));
  return {
    ...shape,
    isData: (cells) => shape.isData?.(cells) || (fits(cells) && shape.isRow(cells) && !shape.isHeader(cells)),
  };
}

export const SEPARATORS = ['\t', ' ', ';', ','] as const;
