// Reads topics from JSON and JSON Lines.
import { InputError } from '../../base/errors.ts';
import { examples, quoted } from '../../base/phrases.ts';
import { CLOSE_ARRAY, CLOSE_OBJECT, JsonScanner, OPEN_ARRAY, OPEN_OBJECT } from '../documents/json/json-scanner.ts';
import { NULL_SINK } from '../documents/null-sink.ts';
import { withPlace } from '../documents/parse-error.ts';
import { lineCounter } from '../input/lines.ts';
import { columnName } from '../input/table.ts';
import { addPart, ID_NAMES, QUERY_NAMES, type TopicFormat, type TopicRecord, takeId } from './format.ts';
import { VECTOR, vectorText } from './vector.ts';

/** A JSON value that keeps what `JSON.parse` loses: its line, the digits of its numbers, and keys in order and repeated. */
interface Value {
  kind: 'object' | 'array' | 'scalar';
  /** Its key in the object that holds it. */
  key: string;
  line: number;
  text?: string;
  members: Value[];
}

/**
 * Accepts objects one to a line or in an array, which may be under a key such as `topics`. It also accepts one object
 * that maps ids to topics.
 */
export const jsonTopics: TopicFormat = {
  recognises: (text) => /^\s*(\{|\[\s*[[\]{"])/.test(text),
  read(text, file) {
    const values = parse(Buffer.from(text), file);
    const [only] = values;
    const hasKey = (names: string[]) => only.members.some(({ key }) => names.includes(columnName(key)));
    if (values.length === 1 && only.kind === 'object') {
      const list = only.members.find(
        ({ key, kind }) => kind !== 'scalar' && /^(topics|queries|questions|data)$/i.test(key),
      );
      if (list) return list.members.map((value) => toRecord(value, file, list.kind === 'object'));
      if (!hasKey(ID_NAMES) && !hasKey(QUERY_NAMES)) return only.members.map((value) => toRecord(value, file, true));
    }
    return values
      .flatMap((value) => (value.kind === 'array' ? value.members : [value]))
      .map((value) => toRecord(value, file, false));
  },
};

function toRecord(value: Value, file: string, keyIsId: boolean): TopicRecord {
  const { line } = value;
  const parts = new Map<string, string>();
  if (value.kind === 'object')
    for (const member of value.members) {
      const isVector = member.kind === 'object' && columnName(member.key) === VECTOR;
      addPart(parts, member.key, isVector ? vectorText(member.members, { file, line }) : textOf(member));
    }
  else parts.set('text', textOf(value));
  const id = keyIsId ? value.key : takeId(parts);
  if (id !== undefined) return { id, line, parts };
  const keys = value.kind === 'object' ? examples(value.members.map(({ key }) => quoted(key))) : '';
  throw new InputError(`this topic has no id${keys && `; its keys are ${keys}`}. Give it a key "id" or "qid".`, {
    file,
    line,
  });
}

function textOf({ text, members }: Value): string {
  return text ?? members.map(textOf).join(' ');
}

function parse(bytes: Buffer, file: string): Value[] {
  const scanner = new JsonScanner(NULL_SINK);
  const lineOf = lineCounter(bytes);

  function read(key: string): Value {
    const first = scanner.peek();
    const value: Value = { kind: 'scalar', key, line: lineOf(scanner.at), members: [] };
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
