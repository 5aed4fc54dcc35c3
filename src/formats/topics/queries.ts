// Chooses which parts of each topic make its query. Where that is a guess, it says what it took and what it left out.

import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { didYouMean } from '../../base/names.ts';
import { counted, examples, listed, quoted } from '../../base/phrases.ts';
import { columnName } from '../input/table.ts';
import { isDenseVector } from './dense-vectors.ts';
import { splitExpanded } from './expanded-text.ts';
import { QUERY_NAMES, type TopicRecord } from './format.ts';
import { VECTOR } from './vector.ts';

/** Names that collections use for the same part. */
const SYNONYMS = [
  ['title', 'query', 'text'],
  ['desc', 'description'],
  ['narr', 'narrative'],
];

/** Each record's query, from the named `fields` or else from its title or the like. */
export function queriesOf(records: TopicRecord[], fields: readonly string[], file: string, warn: Warn): string[] {
  const note: Warn = (message) => warn(`${describePlace({ file })}: ${message}`);
  const names = namesIn(records);
  const texts =
    fields.length > 0 ? joinFields(records, fields, names, file, note) : guessQueries(records, names, file, note);
  if (texts.every(isDenseVector)) throw denseVectors(file);
  return texts.map((text) => text.replace(/\s+/g, ' ').trim());
}

/** The name of every part, with its spelling in the file. */
function namesIn(records: TopicRecord[]): Map<string, string> {
  const names = new Map<string, string>();
  for (const { parts, written } of records)
    for (const name of parts.keys())
      if (!names.has(name)) names.set(name, written?.find((each) => columnName(each) === name) ?? name);
  return names;
}

function offer(names: Map<string, string>): string {
  return `They have ${examples([...names.values()], 12) || 'no text'}.`;
}

function guessQueries(records: TopicRecord[], names: Map<string, string>, file: string, warn: Warn): string[] {
  const textOf = ({ parts, nested }: TopicRecord, name: string) => (nested?.has(name) ? '' : (parts.get(name) ?? ''));
  const hasText = (name: string) => records.some((record) => textOf(record, name).trim() !== '');
  const spelled = (own: string[]) => listed(own.map((name) => quoted(names.get(name) ?? name)));
  const known = QUERY_NAMES.filter((name) => names.has(name));
  const filled = known.filter(hasText);
  if (records.some((record) => splitExpanded(textOf(record, VECTOR)).weights)) {
    if (filled[0]) warn(`the queries are the topics' vectors. For their text, use --topic-fields ${filled[0]}.`);
    return records.map((record) => textOf(record, VECTOR));
  }
  const dense = [...names.keys()].filter((name) => records.every(({ parts }) => isDenseVector(parts.get(name) ?? '')));
  const first = filled[0] ?? known[0] ?? (names.size === 1 ? [...names.keys()][0] : undefined);
  if (filled.length === 0 && dense.length > 0) throw denseVectors(file);
  if (first === undefined)
    throw new InputError(`the topics have no title or query. ${offer(names)} Choose with --topic-fields.`, { file });
  const candidates = withSynonyms(first);
  const sources = records.map((record) => candidates.find((name) => textOf(record, name).trim() !== ''));
  const unclear = records.find(({ nested }, i) => nested?.has(first) && sources[i] === undefined);
  if (unclear) {
    const cause = `${spelled([first])} holds nested data, and whippet cannot tell which of it is the query.`;
    const advice = `Give each topic an id and a text, or choose with --topic-fields. ${offer(names)}`;
    throw new InputError(`${cause} ${advice}`, { file, line: unclear.line });
  }
  const taken = [...new Set(candidates)].filter((name) => sources.includes(name));
  const others = [...known, ...dense].filter((name) => !taken.includes(name));
  if (taken.length > 1 || (taken.length === 1 && (others.length > 0 || known.length === 0))) {
    const fallback = taken.length > 1 ? `, or where that is empty from ${spelled(taken.slice(1))}` : '';
    const rest = others.length > 0 ? `, and left out ${spelled(others)}` : '';
    warn(`took the query from ${spelled([taken[0]])}${fallback}${rest}. Choose with --topic-fields.`);
  }
  return records.map((record, i) => textOf(record, sources[i] ?? first));
}

function joinFields(
  records: TopicRecord[],
  fields: readonly string[],
  names: Map<string, string>,
  file: string,
  warn: Warn,
): string[] {
  const columns = fields.map((field) => {
    const own = withSynonyms(columnName(field));
    const texts = records.map(({ parts }) => own.map((name) => parts.get(name)).find((part) => part !== undefined));
    const lacking = records.filter((_, i) => texts[i] === undefined).map(({ id }) => id);
    if (lacking.length === records.length) {
      const advice = didYouMean(field, [...names.values()]) || ` ${offer(names)}`;
      throw new InputError(`no topic has the field ${quoted(field)}.${advice}`, { file });
    }
    if (lacking.length > 0) warn(`no ${quoted(field)} in ${counted(lacking.length, 'topic')}: ${examples(lacking)}.`);
    return texts;
  });
  return records.map((_, i) => columns.map((texts) => texts[i] ?? '').join(' '));
}

function withSynonyms(name: string): string[] {
  return [name, ...(SYNONYMS.find((group) => group.includes(name)) ?? [])];
}

function denseVectors(file: string): InputError {
  return new InputError('the topics are dense vectors under an unusual name. Give that name with --topic-fields.', {
    file,
  });
}
