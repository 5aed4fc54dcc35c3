// This folder reads topics, and this file is the entry point. Each format parses a file into records of named parts,
// such as title and description. This file then checks the ids, and joins the chosen parts into the query text.
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { didYouMean } from '../../base/names.ts';
import { counted, examples, quoted } from '../../base/phrases.ts';
import { keepJudged, readNamedTopics } from '../collections/topics.ts';
import { readText } from '../input/read.ts';
import { refuseSpreadsheetError } from '../input/stray-text.ts';
import { columnName } from '../input/table.ts';
import { splitExpanded } from './expanded-text.ts';
import { QUERY_NAMES, type TopicFormat, type TopicRecord } from './format.ts';
import { applyIdRule, type TopicIdRule } from './ids.ts';
import { jsonTopics } from './json.ts';
import { smartTopics } from './smart.ts';
import { tableTopics } from './table.ts';
import { readTerrierTopics } from './terrier.ts';
import { trecTopics } from './trec.ts';
import { VECTOR } from './vector.ts';
import { xmlTopics } from './xml.ts';

export interface Topic {
  id: string;
  text: string;
}

export interface TopicOptions {
  /** The tags, keys or columns that make up the query, in order. The default is the title or its equivalent. */
  fields?: readonly string[];
  /** One of Terrier's formats, such as `terrier(process=TITLE)`. Without it the format is detected from the content. */
  format?: string;
  ids?: TopicIdRule;
  /** Qrels. Only the topics that they judge are kept. */
  judged?: string;
}

/** Detection tries these in order, and takes the first that recognises the file. */
const TOPIC_FORMATS: readonly TopicFormat[] = [jsonTopics, smartTopics, trecTopics, xmlTopics, tableTopics];

/** Names that collections use for the same part. */
const SYNONYMS = [
  ['title', 'query', 'text'],
  ['desc', 'description'],
  ['narr', 'narrative'],
];

/** The topics of a file, stdin or a collection. */
export function readTopics(name: string, options: TopicOptions, warn: Warn): Promise<Topic[]> {
  return readTopicFiles([name], options, warn);
}

/** The topics of a file or stdin, in its order, with the format found from the content. */
async function readTopicFile(
  path: string,
  { fields = [], format, ids = 'file' }: TopicOptions,
  warn: Warn,
): Promise<Topic[]> {
  const found = format === undefined ? await readAnyFormat(path, warn) : await readTerrierTopics(path, format, warn);
  const records = applyIdRule(found, ids, path);
  if (records.length === 0) throw new InputError('found no topics in this file.', { file: path });
  checkIds(records, path);
  const chosen = chooseParts(records, fields, path, warn);
  const topics = records.map(({ id, parts }) => {
    const texts = chosen.map((names) => names.map((name) => parts.get(name)).find((part) => part !== undefined) ?? '');
    return { id, text: texts.join(' ').replace(/\s+/g, ' ').trim() };
  });
  const empty = topics.filter((topic) => topic.text === '').map((topic) => topic.id);
  if (empty.length > 0)
    warn(`${describePlace({ file: path })}: no query text in ${counted(empty.length, 'topic')}: ${examples(empty)}.`);
  return topics;
}

/** The topics of several files, in order. */
export async function readTopicFiles(paths: readonly string[], options: TopicOptions, warn: Warn): Promise<Topic[]> {
  const files = new Map<string, string>();
  const all: Topic[] = [];
  for (const file of paths) {
    for (const topic of await readNamedTopics(
      file,
      options.judged,
      (each) => readTopicFile(each, options, warn),
      warn,
    )) {
      if (options.ids === 'position') topic.id = String(all.length + 1);
      const other = files.get(topic.id);
      if (other)
        throw new InputError(`topic ${quoted(topic.id)} is also in ${other}. Give each topic its own id.`, { file });
      files.set(topic.id, file);
      all.push(topic);
    }
  }
  return options.judged === undefined ? all : keepJudged(all, options.judged, warn);
}

async function readAnyFormat(path: string, warn: Warn): Promise<TopicRecord[]> {
  const text = await readText(path, warn);
  return TOPIC_FORMATS.find((format) => format.recognises(text))?.read(text, path, warn) ?? [];
}

function checkIds(records: TopicRecord[], file: string): void {
  const lines = new Map<string, number>();
  for (const { id, line } of records) {
    const place = { file, line };
    if (id === '') throw new InputError('the topic id is empty. Give every topic one.', place);
    refuseSpreadsheetError(id, place);
    if (/[\s\p{Cc}\p{Cs}]/u.test(id)) {
      throw new InputError(
        `the topic id ${quoted(id)} holds a space or a control character, which a run file cannot hold. Use "_" instead.`,
        place,
      );
    }
    if (lines.has(id))
      throw new InputError(`topic ${quoted(id)} is also at line ${lines.get(id)}. Give each topic its own id.`, place);
    lines.set(id, line);
  }
}

/**
 * Chooses the parts that make up the query. Each is a list of synonymous names, of which a topic's first match is used.
 */
function chooseParts(records: TopicRecord[], fields: readonly string[], file: string, warn: Warn): string[][] {
  const present = new Set(records.flatMap((record) => [...record.parts.keys()]));
  const offer = `They have ${examples([...present], 12) || 'no text'}.`;
  if (fields.length === 0) {
    if (records.some(({ parts }) => splitExpanded(parts.get(VECTOR) ?? '').weights)) {
      const other = QUERY_NAMES.find((name) => records.some(({ parts }) => parts.get(name)?.trim()));
      if (other)
        warn(
          `${describePlace({ file })}: the queries are the topics' vectors. For their text, use --topic-fields ${other}.`,
        );
      return [[VECTOR]];
    }
    const names = QUERY_NAMES.filter((name) => present.has(name));
    if (names.length === 0 && present.size !== 1) {
      throw new InputError(`the topics have no title or query. ${offer} Choose with --topic-fields.`, { file });
    }
    const first = names[0] ?? [...present][0];
    return [withSynonyms(first)];
  }
  return fields.map((field) => {
    const names = withSynonyms(columnName(field));
    const lacking = records.filter(({ parts }) => !names.some((name) => parts.has(name))).map(({ id }) => id);
    if (lacking.length === records.length) {
      throw new InputError(
        `no topic has the field ${quoted(field)}.${didYouMean(field, [...present]) || ` ${offer}`}`,
        { file },
      );
    }
    if (lacking.length > 0)
      warn(
        `${describePlace({ file })}: no ${quoted(field)} in ${counted(lacking.length, 'topic')}: ${examples(lacking)}.`,
      );
    return names;
  });
}

function withSynonyms(name: string): string[] {
  return [name, ...(SYNONYMS.find((group) => group.includes(name)) ?? [])];
}
