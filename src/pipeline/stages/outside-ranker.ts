// A program that re-ranks. It gets a request on each line of stdin, and answers each on a line of stdout, in any order:
//
//   {"topic":"1","query":"river otters","documents":[{"docno":"d7","score":9.5,"text":"..."}]}
//   {"topic":"1","scores":[0.93]}
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import { InputError } from '../../base/errors.ts';
import { counted, examples, printable, quoted } from '../../base/phrases.ts';
import { onEarlyExit } from '../../storage/early-exit.ts';
import type { Answer, Request } from './reranking.ts';

interface Program {
  words: readonly string[];
  shell: boolean;
  folder: string;
}

const MOST_LINE_LENGTH = 1 << 28;
const STDERR = { characters: 4000, lines: 12 };
/** After a program writes a bad line, it has this long to exit by itself, because its own error message says more. */
const GRACE_MS = 300;

/**
 * Yields each topic's scores as the program gives them. They may be trusted only once this has ended without an error.
 * `sizes` has the number of documents in each request, and `show` receives each line of the program's stderr.
 */
export async function* askRanker(
  { words, shell, folder }: Program,
  requests: Iterable<Request>,
  sizes: ReadonlyMap<string, number>,
  show: (line: string) => void,
): AsyncGenerator<Answer> {
  // execa's own clean-up is off, because it and onEarlyExit would each leave a signal to the other.
  const child = execa(words[0], words.slice(1), { cwd: folder, shell, buffer: false, reject: false, cleanup: false });
  const stop = () => child.kill('SIGKILL');
  const forget = onEarlyExit(stop);
  let said = '';
  child.stderr.setEncoding('utf8').on('data', (text) => {
    said = (said + text).slice(-STDERR.characters);
  });
  showLines(child.stderr, show);
  const ended = child.then(({ exitCode, signal, code, originalMessage }) => {
    if (signal) return `was ended by ${signal}`;
    if (exitCode === undefined) return `could not start (${code ?? originalMessage})`;
    return exitCode === 0 ? undefined : `failed with status ${exitCode}`;
  });
  const refuse = (fault: string) => {
    const last = said
      .split(/[\r\n]+/)
      .filter(Boolean)
      .slice(-STDERR.lines);
    const tail = last.length > 0 ? ` Its stderr ended:${last.map((line) => `\n  ${printable(line)}`).join('')}` : '';
    return new InputError(`the command ${quoted(words.join(' '), 200)} ${fault}.${tail}`);
  };
  let unread: unknown;
  const pending = requests[Symbol.iterator]();
  const lines = new Readable({
    read() {
      try {
        const { done, value } = pending.next();
        this.push(done ? null : `${JSON.stringify(value)}\n`);
      } catch (error) {
        unread = error;
        this.push(null);
      }
    },
  });
  // A program that stops reading shows in its status, or in the answers that it lacks.
  pipeline(lines, child.stdin).catch(() => {});
  try {
    const answered = new Set<string>();
    const malformed = yield* readAnswers(child.stdout.setEncoding('utf8'), sizes, answered);
    if (malformed) {
      await Promise.race([ended, new Promise((resolve) => setTimeout(resolve, GRACE_MS).unref())]);
      throw refuse(malformed);
    }
    const failure = await ended;
    if (unread) throw unread;
    if (failure) throw refuse(failure);
    const lacking = [...sizes.keys()].filter((topic) => !answered.has(topic));
    if (lacking.length > 0)
      throw refuse(`gave no answer for ${counted(lacking.length, 'topic')}: ${examples(lacking)}`);
  } finally {
    stop();
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    forget();
  }
}

/** A line that is drawn again after each carriage return, as a progress bar is, is shown in its last state. */
function showLines(stream: Readable, show: (line: string) => void): void {
  let rest = '';
  const showLast = (line: string) => {
    const last = stripVTControlCharacters(line).trimEnd().split('\r').at(-1);
    if (last) show(last);
  };
  stream.on('data', (text: string) => {
    const lines = (rest + text).split('\n');
    rest = (lines.pop() ?? '').slice(-STDERR.characters);
    lines.forEach(showLast);
  });
  stream.on('end', () => showLast(rest));
}

/** Yields the answers, and returns what is wrong with the first bad line, if there is one. */
async function* readAnswers(
  output: AsyncIterable<string>,
  sizes: ReadonlyMap<string, number>,
  answered: Set<string>,
): AsyncGenerator<Answer, string | undefined> {
  let [rest, count] = ['', 0];
  function* take(line: string): Generator<Answer, string | undefined> {
    count++;
    if (line.trim() === '') return undefined;
    const answer = checkAnswer(line.trim(), sizes, answered);
    if (typeof answer === 'string') return `wrote a bad line ${count}: ${answer}`;
    answered.add(answer[0]);
    yield answer;
    return undefined;
  }
  for await (const chunk of output) {
    const lines = chunk.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    if (rest.length > MOST_LINE_LENGTH) return `wrote a line ${count + 1} that does not end`;
    for (const line of lines) {
      const fault = yield* take(line);
      if (fault) return fault;
    }
  }
  return yield* take(rest);
}

/** The answer on a line, or what is wrong with it. */
function checkAnswer(line: string, sizes: ReadonlyMap<string, number>, answered: ReadonlySet<string>): Answer | string {
  let answer: { topic?: unknown; scores?: unknown };
  try {
    answer = { ...JSON.parse(line) };
  } catch {
    const hint = /\b(NaN|Infinity)\b/.test(line) ? 'Scores must be finite' : 'Anything else belongs on stderr';
    return `${quoted(line)} is not JSON. ${hint}`;
  }
  const { topic, scores } = answer;
  if (typeof topic !== 'string' || !Array.isArray(scores))
    return `expected {"topic":"ID","scores":[...]}, found ${quoted(line)}`;
  const size = sizes.get(topic);
  if (size === undefined) return `it was not asked for topic ${quoted(topic)}`;
  if (answered.has(topic)) return `topic ${topic} is answered twice`;
  if (scores.length !== size)
    return `topic ${topic} has ${counted(scores.length, 'score')} for ${counted(size, 'document')}`;
  const bad = scores.findIndex((score) => !Number.isFinite(score));
  if (bad >= 0)
    return `score ${bad + 1} of topic ${topic} is ${quoted(JSON.stringify(scores[bad]))}, and not a finite number`;
  return [topic, scores];
}
