// Reads the file of `--exclude-docs`, which lists the documents to leave out for each topic.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, examples, quoted } from '../../base/phrases.ts';
import { normalForm } from '../../base/spellings.ts';
import { readText } from '../../formats/input/read.ts';
import { findColumn, parseTable, type TableShape } from '../../formats/input/table.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Index } from '../../index/read/reader.ts';
import type { SearchTopic } from './select.ts';

/** Each topic's docnos. All ids are in Unicode normal form. */
export type Exclusions = ReadonlyMap<string, ReadonlySet<string>>;

const TOPIC_COLUMNS = ['topic', 'topicid', 'qid', 'queryid', 'query'];
const DOCNO_COLUMNS = ['docno', 'docid', 'documentid', 'corpusid', 'document', 'doc', 'pid'];
/** Where the docno is in a row of each width: a pair, BEIR's qrels, TREC's qrels and a run. */
const DOCNO_BY_WIDTH = new Map([
  [2, 1],
  [3, 1],
  [4, 2],
  [6, 2],
]);

const shape: TableShape = {
  columns: 'a topic and a docno, or a line of qrels or of a run',
  isHeader: (cells) => findColumn(cells, TOPIC_COLUMNS) >= 0 && findColumn(cells, DOCNO_COLUMNS) >= 0,
  isRow: (cells) =>
    DOCNO_BY_WIDTH.has(cells.length) &&
    cells.every((cell) => /^[^ \t]+$/.test(cell)) &&
    (cells.length === 2 || Number.isFinite(Number(cells.at(cells.length === 6 ? 4 : -1)))),
};

export async function readExclusions(file: string, warn: Warn): Promise<Exclusions> {
  const { header, rows, separator } = parseTable(await readText(file, warn), file, shape, warn);
  const named = header && [findColumn(header, TOPIC_COLUMNS), findColumn(header, DOCNO_COLUMNS)];
  const exclusions = new Map<string, Set<string>>();
  let width: number | undefined;
  for (const { cells, line } of rows) {
    width ??= cells.length;
    const [topic, docno] = (named ?? [0, DOCNO_BY_WIDTH.get(width) ?? 1]).map((column) => cells[column]);
    if (!topic || !docno || (!header && (cells.length !== width || !shape.isRow(cells)))) {
      const expected = cells.length === width || header ? shape.columns : `${width} columns, as in the first row`;
      throw new InputError(`expected ${expected}, found ${quoted(cells.join(separator))}`, { file, line });
    }
    const id = normalForm(topic);
    exclusions.set(id, (exclusions.get(id) ?? new Set<string>()).add(normalForm(docno)));
  }
  return exclusions;
}

/** Gives each topic its docnos to leave out. With `index`, the docnos are checked against it. */
export function withExclusions<T extends Topic>(
  topics: readonly T[],
  exclusions: Exclusions,
  { file, index }: { file: string; index?: Index },
  warn: Warn,
): (T & SearchTopic)[] {
  const own = topics.map((topic) => ({ ...topic, excluded: [...(exclusions.get(normalForm(topic.id)) ?? [])] }));
  const docnos = new Set(own.flatMap(({ excluded }) => excluded));
  if (docnos.size === 0)
    warn(`${file} leaves nothing out for these topics. It lists ${examples([...exclusions.keys()]) || 'no topic'}.`);
  const found = docnos.size > 0 && index?.findDocuments(docnos);
  const unknown = found ? [...docnos].filter((docno) => !found.has(docno)) : [];
  if (unknown.length > 0)
    warn(`${file} lists ${counted(unknown.length, 'docno')} that the index lacks: ${examples(unknown)}.`);
  return own;
}
