// Reads topics from JSON and JSON Lines.
import { InputError } from '../../base/errors.ts';
import { examples, quoted } from '../../base/phrases.ts';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  JsonScanner,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from '../documents/json/json-scanner.ts';
import { NULL_SINK } from '../documents/null-sink.ts';
import { withPlace } from '../documents/parse-error.ts';
import { lineCounter } from '../input/lines.ts';
import { columnName } from '../input/table.ts';
import {
  addPart,
  ID_NAMES,
  type IdHints,
  QUERY_NAMES,
  type TopicFormat,
  type TopicRecord,
  takeId,
  WITHOUT_IDS,
} from './format.ts';
import { VECTOR, vectorText } from './vector.ts';

/** A JSON value that keeps what `JSON.parse` loses: its line, the digits of its numbers, and keys in order and repeated. */
interface Value {
  kind: 'object' | 'array' | 'scalar';
  /** Its key in the object that holds it. */
  key: string;
  line: number;
  text?: string;
  isString: boolean;
  members: Value[];
}

/**
 * Accepts objects one to a line or in an array, which may be under a key such as `topics`. It also accepts one object
 * that maps ids to topics.
 */
export const jsonTopics: TopicFormat = {
  recognises: (text) => /^\s*(\{|\[\s*[[\]{"])/.test(text),
  read(text, file, _, ids = {}) {
    const values = parse(Buffer.from(text), file);
    const [only] = values;
    const hasKey = (names: string[]) => only.members.some(({ key }) => names.includes(columnName(key)));
    const topicsOf = (list: Value[], keyIsId: boolean) =>
      list.flatMap((value) => withTurns(value, toRecord(value, file, keyIsId && ids.key === undefined), file, ids));
    if (values.length === 1 && only.kind === 'object') {
      const list = only.members.find(
        ({ key, kind }) => kind !== 'scalar' && /^(topics|queries|questions|data)$/i.test(key),
      );
      // A topic may have a key such as `data` of its own, and a list of topics may have an id and a title.
      if (list && (!isTopic(only, ids) || list.members.some((each) => isTopic(each, ids))))
        return topicsOf(list.members, list.kind === 'object');
      if (!hasKey([...ID_NAMES, ...QUERY_NAMES, columnName(ids.key ?? 'id')])) return topicsOf(only.members, true);
    }
    return topicsOf(
      values.flatMap((value) => (value.kind === 'array' ? value.members : [value])),
      false,
    );
  },
};

/** Whether it has both an id and a query of its own. */
function isTopic({ members }: Value, ids: IdHints): boolean {
  const keys = members.filter(isText).map(({ key }) => columnName(key));
  const idNames = [...ID_NAMES, columnName(ids.key ?? 'id')];
  return [idNames, QUERY_NAMES].every((names) => keys.some((key) => names.includes(key)));
}

type Draft = Omit<TopicRecord, 'id'> & { id?: string };

/** A conversation, as in TREC CAsT and iKAT, gives a topic for each of the user's turns, with ids such as 7_1. */
function withTurns(value: Value, draft: Draft, file: string, ids: IdHints): TopicRecord[] {
  const id = draft.id ?? takeId(draft.parts, ids) ?? (ids.optional ? '' : undefined);
  if (id === undefined) {
    const keys = value.kind === 'object' ? examples(value.members.map(({ key }) => quoted(key))) : '';
    const cause = `this topic has no id${keys && `; its keys are ${keys}`}. Give it a key ${quoted(ids.key ?? 'id')}.`;
    throw new InputError(`${cause} ${WITHOUT_IDS}`, { file, line: value.line });
  }
  const turns = value.members.find(({ key, members }) => /^turns?$/i.test(key) && members[0]?.kind === 'object');
  // A conversation with an empty id is left whole, and is refused for that.
  if (turns?.kind !== 'array' || (id === '' && !ids.optional)) return [{ ...draft, id }];
  return turns.members.flatMap((turn, i) => {
    const own = toRecord(turn, file, false);
    return /^system$/i.test(own.parts.get('participant') ?? '')
      ? []
      : { ...own, id: `${id}_${takeId(own.parts) ?? i + 1}` };
  });
}

function toRecord(value: Value, file: string, keyIsId: boolean): Draft {
  const { line } = value;
  const parts = new Map<string, string>();
  const written: string[] = [];
  const nested = new Set<string>();
  function add(name: string, text: string, isPlain: boolean): void {
    addPart(parts, name, text);
    written.push(name);
    if (!isPlain) nested.add(columnName(name));
  }
  if (value.kind !== 'object') add('text', textOf(value), value.kind === 'scalar' || (keyIsId && isText(value)));
  for (const member of value.kind === 'object' ? value.members : []) {
    const isObject = member.kind === 'object';
    if (isObject && columnName(member.key) === VECTOR)
      add(member.key, vectorText(member.members, { file, line }), true);
    else {
      add(member.key, textOf(member), isText(member));
      for (const inner of isObject ? member.members.filter(isText) : [])
        add(`${member.key}.${inner.key}`, textOf(inner), false);
    }
  }
  return { id: keyIsId ? value.key : undefined, line, parts, written, nested };
}

/** Whether it is one value, or a list of strings such as keywords. */
function isText({ kind, members }: Value): boolean {
  return kind === 'scalar' || (kind === 'array' && members.every(({ isString }) => isString));
}

/** A list of numbers keeps its brackets, by which a dense vector is recognised. */
function textOf({ kind, text, members }: Value): string {
  const joined = text ?? members.map(textOf).join(' ');
  const isNumbers = kind === 'array' && members.length > 0 && members.every((each) => each.text && !each.isString);
  return isNumbers ? `[${joined}]` : joined;
}

function parse(bytes: Buffer, file: string): Value[] {
  const scanner = new JsonScanner(NULL_SINK);
  const lineOf = lineCounter(bytes);

  function read(key: string): Value {
    const first = scanner.peek();
    const value: Value = { kind: 'scalar', key, line: lineOf(scanner.at), isString: first === QUOTE, members: [] };
    if (first === OPEN_OBJECT || first === OPEN_ARRAY) {
      value.kind = first === OPEN_OBJECT ? 'object' : 'array';
      const close = first === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY;
      for (let more = scanner.enter(close); more; more = scanner.more(close)) {
        if (first === OPEN_OBJECT) scanner.skipKey();
        value.members.push(read(first === OPEN_OBJECT ? scanner.text() : ''));
      }
    } else if (scanner.scalar()) value.text = scanner.text();
    else scanner.value(-1);
    return value;
  }

  try {
    // The first pass checks the syntax and the depth.
    scanner.begin(bytes);
    while (scanner.peek() >= 0) scanner.value(-1);
    scanner.at = 0;
    const values: Value[] = [];
    while (scanner.peek() >= 0) values.push(read(''));
    return values;
  } catch (error) {
    throw withPlace(error, bytes, file);
  }
}
