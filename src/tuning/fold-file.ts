// Reads a file that assigns topics to folds, as a table or as JSON.
import { InputError, type Place, type Warn } from '../base/errors.ts';
import { counted, examples, quoted } from '../base/phrases.ts';
import { matchSpellings, normalForm, respellKeys, warnOfSpellings } from '../base/spellings.ts';
import { readText } from '../formats/input/read.ts';
import { columnName, firstWords, parseTable } from '../formats/input/table.ts';

type Assignment = { topic: string; fold: string; place: Place };
type IsJudged = (topic: string) => boolean;

const TOPIC_COLUMN = /^((topic|query|q)(id|no|num|number)?|id)$/;
const TRAIN_KEY = /^train(ing)?(q?ids|topics|queries)?$/;
const VALIDATION_KEY = /^(dev|val|valid|validation)(q?ids|topics|queries)?$/;
const TEST_KEY = /^test(ing)?(q?ids|topics|queries)?$/;
const FOLD_COLUMN = /^(fold|split|set|group|partition)(id|no|num|number|name)?$/;

/** Returns each topic's fold, and warns of topics that only the file has, or that it lacks. */
export async function readFoldFile(file: string, judged: readonly string[], warn: Warn): Promise<Map<string, string>> {
  const text = await readText(file, warn);
  const written = new Map<string, string>();
  const known = new Set(judged);
  const forms = new Set(judged.map(normalForm));
  const isJudged = (id: string) => forms.has(normalForm(id));
  const isJson = /^\s*[[{]/.test(text) && !isAssignment(firstWords(text), isJudged);
  for (const { topic, fold, place } of isJson ? fromJson(text, file, warn) : fromTable(text, file, isJudged, warn)) {
    const earlier = written.get(topic) ?? fold;
    if (earlier !== fold)
      throw new InputError(
        `topic ${topic} is in fold ${earlier} and in fold ${fold}. Give each topic one fold.`,
        place,
      );
    written.set(topic, fold);
  }
  const spellings = matchSpellings(written.keys(), judged);
  warnOfSpellings(`${file} and the topics`, 'topic id', spellings, warn);
  const folds = new Map(respellKeys(written, spellings));
  const missing = judged.filter((id) => !folds.has(id));
  if (missing.length === judged.length)
    throw new InputError(
      `no judged topic has a fold. The file has ${examples([...folds.keys()]) || 'no topics'}; the judged topics are ${examples(judged)}.`,
      { file },
    );
  const extra = [...folds.keys()].filter((id) => !known.has(id));
  if (extra.length > 0)
    warn(`${file}: left out ${counted(extra.length, 'topic')} that the topics or the qrels lack: ${examples(extra)}.`);
  if (missing.length > 0)
    warn(`${file} gives no fold to ${counted(missing.length, 'judged topic')}, left out of all: ${examples(missing)}.`);
  return folds;
}

/** Whether these words are a judged topic and its fold, whatever quotes, commas or brackets the topic's id has. */
function isAssignment(words: readonly string[], isJudged: IsJudged): boolean {
  return words.length === 2 && isJudged(words[0]) && !/^["',;]|[,;]$/.test(words[1]);
}

function* fromTable(text: string, file: string, isJudged: IsJudged, warn: Warn): Generator<Assignment> {
  const find = (cells: string[], name: RegExp) => cells.findIndex((cell) => name.test(columnName(cell)));
  const filled = (cells: string[]) => cells.map((cell) => cell.trim()).filter(Boolean);
  const shape = {
    columns: 'a topic and its fold',
    isHeader: (cells: string[]) => find(cells, TOPIC_COLUMN) >= 0 && find(cells, FOLD_COLUMN) >= 0,
    isRow: (cells: string[]) => filled(cells).length === 2,
    isVerbatim: (words: string[]) => isAssignment(words, isJudged),
    isData: (cells: string[]) => isJudged(cells[0]),
    // The space is tried last, because it would also split "1, 2" into two cells.
    separators: ['\t', ',', ';', ' '] as const,
  };
  const { header, rows } = parseTable(text, file, shape, warn);
  const sizes = new Map<string, number>();
  const assignments: Assignment[] = [];
  for (const { cells, line } of rows) {
    const named = header && [TOPIC_COLUMN, FOLD_COLUMN].map((name) => cells[find(header, name)] ?? '');
    const [topic, fold, ...rest] = filled(named ?? cells);
    const place = { file, line };
    if (fold === undefined || rest.length > 0)
      throw new InputError(`expected ${shape.columns}, found ${quoted(cells.join(' '))}`, place);
    assignments.push({ topic, fold, place });
    sizes.set(fold, (sizes.get(fold) ?? 0) + 1);
  }
  // An unrecognised header, or a title of two words, would otherwise be read as a topic and its fold.
  const [first] = assignments;
  if (first && !header && !isJudged(first.topic) && sizes.get(first.fold) === 1) {
    warn(`${file}:${first.place.line}: skipped ${quoted(`${first.topic} ${first.fold}`)} as a heading.`);
    assignments.shift();
  }
  yield* assignments;
}

/** Reads `[[ids], [ids]]`, `{"fold": [ids]}`, `{"topic": "fold"}` or `{"fold": {"training": [ids], "testing": [ids]}}`. */
function* fromJson(text: string, file: string, warn: Warn): Generator<Assignment> {
  const place = { file };
  const fault = (cause: string) =>
    new InputError(`${cause}. Folds in JSON are lists of topic ids, as in [["1","4"],["2","3"]].`, place);
  const word = (value: unknown) => {
    if (typeof value === 'string' || Number.isSafeInteger(value)) return String(value).trim();
    throw fault(`expected a string or a small whole number, found ${describeJson(value)}`);
  };
  let json: object;
  try {
    json = JSON.parse(text);
  } catch {
    throw fault('this is not valid JSON');
  }
  const isList = Array.isArray(json);
  const entries = Object.entries(json);
  const everyTest = new Set(entries.flatMap(([, value]) => listUnder(value, TEST_KEY) ?? []).map(word));
  const unlike: string[] = [];
  for (const [key, value] of entries) {
    const fold = isList ? String(Number(key) + 1) : key;
    const [train, test] = [TRAIN_KEY, TEST_KEY].map((name) => listUnder(value, name)?.map(word));
    if (test && train && entries.length === 1) {
      for (const topic of train) yield { topic, fold: 'train', place };
      for (const topic of listUnder(value, VALIDATION_KEY) ?? []) yield { topic: word(topic), fold: 'dev', place };
      for (const topic of test) yield { topic, fold: 'test', place };
    } else if (test) {
      for (const topic of test) yield { topic, fold, place };
      const [held, trained] = [new Set(test), new Set(train)];
      const isRest =
        trained.size + held.size === everyTest.size && [...trained].every((id) => everyTest.has(id) && !held.has(id));
      if (train && !isRest) unlike.push(fold);
    } else if (Array.isArray(value)) for (const topic of value) yield { topic: word(topic), fold, place };
    else if (isList) throw fault(`expected a list, found ${describeJson(value)}`);
    else yield { topic: key, fold: word(value), place };
  }
  if (unlike.length > 0)
    warn(
      `${file}: each fold trains on the test topics of all the others, which differs from the training list of ${counted(unlike.length, 'fold')}: ${examples(unlike)}.`,
    );
}

function listUnder(value: unknown, name: RegExp): unknown[] | undefined {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
  return Object.entries(value).find(([key, list]) => name.test(columnName(key)) && Array.isArray(list))?.[1];
}

/** A list or an object is not shown, because it may be nested too deeply to write out. */
function describeJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return quoted(JSON.stringify(value));
  return Array.isArray(value) ? 'a list' : 'an object';
}
