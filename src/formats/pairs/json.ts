// Reads qrels and runs that were saved as JSON.
import { InputError } from '../../base/errors.ts';
import { examples, quoted } from '../../base/phrases.ts';
import { CLOSE_ARRAY, CLOSE_OBJECT, JsonScanner, OPEN_ARRAY, OPEN_OBJECT } from '../documents/json/json-scanner.ts';
import { NULL_SINK } from '../documents/null-sink.ts';
import { withPlace } from '../documents/parse-error.ts';
import { lineCounter } from '../input/lines.ts';
import { findColumn } from '../input/table.ts';
import { DOCNO_NAMES, TOPIC_NAMES } from './columns.ts';

const LETTER_N = 0x6e;

/** Receives a topic, a docno and the pair's grade or score, all as they were written. */
type TakePair = (cells: [string, string, string], line: number) => void;

export function startsAsJson(text: string): boolean {
  return /^\s*(\{\s*["'}]|\[\s*[[\]{])/.test(text);
}

/**
 * Accepts two shapes. One is nested objects, `{topic: {docno: number}}`, as ranx, BEIR and pytrec_eval use. The other
 * is records with a key for each of the three, one to a line or in an array, as ir_datasets and pandas write.
 * `valueNames` lists the keys that a record's number may have, in order of preference. A record may instead
 * list several docnos under one of `listNames`, and each then has the number 1.
 */
export function readJsonPairs(
  bytes: Buffer,
  file: string,
  valueNames: readonly string[],
  take: TakePair,
  listNames: readonly string[] = [],
): void {
  const scanner = new JsonScanner(NULL_SINK);
  const lineOf = lineCounter(bytes);
  const shapes = `Write {"TOPIC": {"DOCNO": 1}}, or records with the keys query_id, doc_id and ${valueNames[0]}.`;
  const refuse = (cause: string, line = lineOf(scanner.at)) => new InputError(`${cause}. ${shapes}`, { file, line });

  function eachMember(read: (key: string) => void): void {
    if (scanner.peek() !== OPEN_OBJECT) throw refuse('expected an object');
    for (let more = scanner.enter(CLOSE_OBJECT); more; more = scanner.more(CLOSE_OBJECT)) {
      scanner.skipKey();
      read(scanner.text());
    }
  }

  /** A string or number as it is written, and anything else as its JSON. */
  function valueText(): string {
    const first = scanner.peek();
    const start = scanner.at;
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY && scanner.scalar()) return scanner.text();
    scanner.value(-1);
    return bytes.toString('utf8', start, scanner.at);
  }

  /** Whether the next object has the nested shape: it is empty, or its first value is an object. */
  function holdsTopics(): boolean {
    const start = scanner.at;
    let nested = true;
    if (scanner.peek() === OPEN_OBJECT && scanner.enter(CLOSE_OBJECT)) {
      scanner.skipKey();
      nested = scanner.peek() === OPEN_OBJECT;
    }
    scanner.at = start;
    return nested;
  }

  let [lastKeys, columns] = ['', [0]];
  function readRecord(): void {
    const line = lineOf(scanner.at);
    const keys: string[] = [];
    const values: (string | undefined)[] = [];
    const listed: string[] = [];
    let hasList = false;
    eachMember((key) => {
      if (scanner.peek() === OPEN_ARRAY && findColumn([key], listNames) >= 0) {
        hasList = true;
        for (let more = scanner.enter(CLOSE_ARRAY); more; more = scanner.more(CLOSE_ARRAY)) {
          if (scanner.peek() === OPEN_OBJECT || scanner.peek() === OPEN_ARRAY)
            throw refuse(`${quoted(key)} must list docnos`);
          listed.push(valueText());
        }
        return;
      }
      keys.push(key);
      const isNull = scanner.peek() === LETTER_N;
      const text = valueText();
      values.push(isNull && text === 'null' ? undefined : text);
    });
    if (keys.join() !== lastKeys)
      columns = [TOPIC_NAMES, DOCNO_NAMES, valueNames].map((names) => findColumn(keys, names));
    lastKeys = keys.join();
    const owner =
      hasList && columns[1] < 0 ? findColumn(keys, [...TOPIC_NAMES.filter((name) => name.endsWith('id')), 'id']) : -1;
    if (owner >= 0) {
      for (const docno of listed) take([values[owner] ?? '', docno, '1'], line);
      return;
    }
    if (columns.includes(-1))
      throw refuse(`this object has the keys ${examples(keys.map((key) => quoted(key)))}`, line);
    const [topic = '', docno = '', value = 'null'] = columns.map((column) => values[column]);
    take([topic, docno, value], line);
  }

  function readObject(): void {
    scanner.peek();
    if (holdsTopics())
      eachMember((topic) => eachMember((docno) => take([topic, docno, valueText()], lineOf(scanner.at))));
    else readRecord();
  }

  try {
    scanner.begin(bytes);
    while (scanner.peek() >= 0) {
      if (scanner.peek() !== OPEN_ARRAY) readObject();
      else for (let more = scanner.enter(CLOSE_ARRAY); more; more = scanner.more(CLOSE_ARRAY)) readObject();
    }
  } catch (error) {
    throw withPlace(error, bytes, file);
  }
}
