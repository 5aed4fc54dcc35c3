// Turns a run in a Parquet file into a table of text. Unlike JSON, a table is parsed as a stream, so it may have any size.
import { InputError } from '../../base/errors.ts';
import { examples, quoted } from '../../base/phrases.ts';
import { inChunks } from '../input/parquet/json-lines.ts';
import { type ParquetColumn, rowGroups } from '../input/parquet/row-groups.ts';
import { findColumn } from '../input/table.ts';
import { DOCNO_NAMES, TOPIC_NAMES } from '../pairs/columns.ts';
import { RANK_NAMES, SCORE_NAMES, TAG_NAMES } from './layout.ts';

export async function* parquetAsTable(file: string): AsyncGenerator<Buffer> {
  function choose(columns: ParquetColumn[]): string[] {
    const names = columns.map(({ name }) => name);
    const wanted = [TOPIC_NAMES, DOCNO_NAMES, [...SCORE_NAMES, ...RANK_NAMES], TAG_NAMES];
    const found = wanted.map((choices) => findColumn(names, choices));
    if (!found.slice(0, 3).includes(-1)) return found.flatMap((position) => names[position] ?? []);
    const own = examples(names.map((name) => quoted(name)));
    throw new InputError(`a run needs the columns qid, docno and score, and this file has ${own}.`, { file });
  }
  let hasHeader = false;
  for await (const { columns, rows } of rowGroups(file, file, choose)) {
    if (!hasHeader) yield Buffer.from(`${columns.join('\t')}\n`);
    hasHeader = true;
    yield* inChunks(rows, (row) => `${columns.map((name) => cellOf(row[name])).join('\t')}\n`);
  }
}

function cellOf(value: unknown): string {
  const text = String(value ?? '');
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
