// The interface of a topic format, and the names under which files give a topic's id and query.
import type { Warn } from '../../base/errors.ts';
import { columnName } from '../input/table.ts';

/** A topic as it was parsed, before its query is chosen. */
export interface TopicRecord {
  id: string;
  line: number;
  /** Its text by tag, key or column, with names as `columnName` gives them. */
  parts: Map<string, string>;
}

export interface TopicFormat {
  recognises(text: string): boolean;
  read(text: string, file: string, warn: Warn): TopicRecord[] | Promise<TopicRecord[]>;
}

/** Names for a topic's id, the preferred first. */
export const ID_NAMES = [
  'qid',
  'queryid',
  'topicid',
  'number',
  'num',
  'id',
  'identifier',
  'questionid',
  'topicnumber',
  'no',
];

/** Names for the query itself, the preferred first. */
export const QUERY_NAMES = [
  'title',
  'query',
  'text',
  'querytext',
  'topictitle',
  'keywords',
  'question',
  'contents',
  'topic',
];

/** Adds text under a name. Text under a name that comes twice is joined. */
export function addPart(parts: Map<string, string>, name: string, text: string): void {
  const key = columnName(name);
  parts.set(key, parts.has(key) ? `${parts.get(key)} ${text}` : text);
}

/** Removes the id from a topic's parts and returns it. */
export function takeId(parts: Map<string, string>): string | undefined {
  const name = ID_NAMES.find((each) => parts.has(each));
  if (name === undefined) return undefined;
  const id = parts.get(name)?.trim();
  parts.delete(name);
  return id;
}
