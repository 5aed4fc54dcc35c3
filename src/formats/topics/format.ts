// The interface of a topic format, and the names under which files give a topic's id and query.
import type { Warn } from '../../base/errors.ts';
import { columnName } from '../input/table.ts';

/** A topic as it was parsed, before its query is chosen. */
export interface TopicRecord {
  id: string;
  line: number;
  /** Its text by tag, key or column, with names as `columnName` gives them. */
  parts: Map<string, string>;
  /** The names of the parts as the file spells them, for messages. */
  written?: readonly string[];
  /** The parts that come from nested data. They are in the query only if the user names them. */
  nested?: ReadonlySet<string>;
}

/** What the user said about ids. */
export interface IdHints {
  /** The tag, key or column that holds the id. */
  key?: string;
  /** True if the topics will be numbered by position, and so need no id. */
  optional?: boolean;
}

export const WITHOUT_IDS = 'Or name its id with --topic-id-key, or number the topics with --topic-ids position.';

export interface TopicFormat {
  recognises(text: string): boolean;
  read(text: string, file: string, warn: Warn, ids?: IdHints): TopicRecord[] | Promise<TopicRecord[]>;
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
  'requestid',
  'turnid',
  'qno',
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
  'content',
  'questiontext',
  'querytxt',
  'problemstatement',
  'rawutterance',
  'utterance',
  'manualrewrittenutterance',
  'automaticrewrittenutterance',
  'resolvedutterance',
];

/** Adds text under a name. Text under a name that comes twice is joined. */
export function addPart(parts: Map<string, string>, name: string, text: string): void {
  const key = columnName(name);
  parts.set(key, parts.has(key) ? `${parts.get(key)} ${text}` : text);
}

/** Removes the id from a topic's parts and returns it. */
export function takeId(parts: Map<string, string>, { key }: IdHints = {}): string | undefined {
  const name = (key === undefined ? ID_NAMES : [columnName(key)]).find((each) => parts.has(each));
  if (name === undefined) return undefined;
  const id = parts.get(name)?.trim();
  parts.delete(name);
  return id;
}
