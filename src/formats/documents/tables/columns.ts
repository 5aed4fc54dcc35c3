// This folder reads documents from CSV and TSV files. This file has what the two share: recognising title lines and
// headers, and choosing the id and text columns.
import { columnName, findColumn } from '../../input/table.ts';
import type { Collector } from '../collector.ts';
import type { FileLayout, ReadOptions } from '../format.ts';
import { ID_KEYS, TEXT_KEYS } from '../keys.ts';
import { type Label, Labels } from '../labels.ts';
import { ParseError } from '../parse-error.ts';

export const MAX_TITLE_LINES = 3;
const ID_COLUMNS = [...ID_KEYS, 'corpus_id'].map(columnName);

export interface DocumentColumns {
  idColumn: number;
  /**
   * Each column's field bits, or -1 if it is not indexed. Without a header, the last entry also covers any later
   * column.
   */
  columns: number[];
}

export function chooseColumns(
  collector: Collector,
  { fields, idKey, textKeys }: ReadOptions,
  { header, width = 2 }: FileLayout,
): DocumentColumns {
  if (idKey !== undefined && !header) throw new ParseError(`there is no header row with a column "${idKey}".`, 0);
  const labels = new Labels(fields);
  for (const name of textKeys ?? []) labels.named(name).choice = 1;
  const indexed = (label: Label) => (textKeys?.length ? label.choice === 1 : label.name !== '');
  const names =
    header ?? Array.from({ length: Math.min(width, 256) }, (_, i) => (width === 2 ? 'text' : `column${i + 1}`));
  const idColumn = header ? Math.max(0, findColumn(header, idKey === undefined ? ID_COLUMNS : [columnName(idKey)])) : 0;
  const columns = names.map((name, column) => {
    if (column === idColumn) return -1;
    const label = labels.named(name);
    label.seen = true;
    return indexed(label) ? labels.withElseField(label.field) : -1;
  });
  collector.labels = labels;
  return { idColumn, columns };
}

/**
 * Whether a row with only its first cell filled is a title above the table, and not a document without text. It is a
 * title if it has several words, or if it is one plain word and the ids below it are not.
 */
export function isTitle(text: string, laterIds: string[]): boolean {
  const isWord = (id: string) => /^\p{L}{3,}:?$/u.test(id);
  return /\s/.test(text) || (isWord(text) && laterIds.length > 0 && !laterIds.some(isWord));
}

export function isHeader(cells: string[], { idKey, fields, textKeys = [] }: ReadOptions): boolean {
  const names = cells.map(columnName);
  if (names.length < 2 || names.some((name) => name.length > 40)) return false;
  if (idKey !== undefined) return names.includes(columnName(idKey));
  const texts = [...TEXT_KEYS, ...fields, ...textKeys].map(columnName);
  const hasId = names.some((name) => ID_COLUMNS.includes(name)) || /^(\D*id|doc|key|name|no|number)$/.test(names[0]);
  return ID_COLUMNS.includes(names[0]) || (hasId && names.some((name) => texts.includes(name)));
}
