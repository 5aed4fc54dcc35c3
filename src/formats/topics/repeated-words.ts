// Learned sparse models such as SPLADE write a term's weight by repeating it, so that their topics can take gigabytes.
// In a file past the size limit, each query is held as `#repeated(120*otter 45*weir)`, and is written out again only
// while it is searched for.
import { isUtf8 } from 'node:buffer';
import { InputError } from '../../base/errors.ts';
import { LF } from '../input/lines.ts';

const OPENING = '#repeated(';
const MAX_QUERY_LENGTH = 1 << 26;
const REPEATS = /([^ ]+)(?: \1(?![^ ]))*/g;
const COUNTED = /(?<![^ ])(\d+)\*([^ ]+)/g;

/** Passes text on unchanged if it is within `limit`. Otherwise it shortens each line of an id, a tab and a query. */
export async function* countingRepeats(chunks: AsyncIterable<Buffer>, limit: number): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let size = 0;
  let line: Buffer[] = [];
  for await (const next of chunks) {
    held.push(next);
    size += next.length;
    // A zero byte ends the reading, since the file is not text.
    if (size <= limit && next.includes(0)) break;
    if (size <= limit) continue;
    for (const chunk of held) {
      let start = 0;
      for (let end = chunk.indexOf(LF); end >= 0; start = end + 1, end = chunk.indexOf(LF, start)) {
        yield shortened(Buffer.concat([...line, chunk.subarray(start, end + 1)]));
        line = [];
      }
      line.push(chunk.subarray(start));
      // A line that never ends is passed on, so that the reader refuses the file for its size.
      if (line.reduce((sum, { length }) => sum + length, 0) > limit) yield* line.splice(0);
    }
    held = [];
  }
  yield* held;
  yield shortened(Buffer.concat(line));
}

function shortened(line: Buffer): Buffer {
  const [, id, query] = (isUtf8(line) && /^([^\s"<{]+)\t([^"\s][^\t\r\n]*)\r?\n?$/.exec(line.toString())) || [];
  if (query === undefined) return line;
  const counts = query
    .replace(/ {2,}/g, ' ')
    .replace(REPEATS, (all, word) => `${(all.length + 1) / (word.length + 1)}*${word}`);
  const isShorter = 2 * counts.length < query.length && !/[^\S ]/.test(counts);
  return isShorter ? Buffer.from(`${id}\t${OPENING}${counts.trim()})\n`) : line;
}

const hasRepeats = (text: string) => text.startsWith(OPENING) && text.endsWith(')');

/** The length that a query has once its repeats are written out. */
export function lengthWithRepeats(text: string): number {
  if (!hasRepeats(text)) return text.length;
  const inside = text.slice(OPENING.length, -1);
  let { length } = inside;
  for (const [all, count, word] of inside.matchAll(COUNTED))
    length += Math.max(0, Number(count) * (word.length + 1) - 1) - all.length;
  return length;
}

/** A query with its repeats written out. Any other text is returned as it is. */
export function withRepeats(text: string): string {
  if (!hasRepeats(text)) return text;
  if (lengthWithRepeats(text) > MAX_QUERY_LENGTH)
    throw new InputError(`a query may hold up to ${MAX_QUERY_LENGTH >> 20} MB`);
  return text
    .slice(OPENING.length, -1)
    .replace(COUNTED, (_, count: string, word: string) => `${word} `.repeat(Number(count)).trimEnd());
}
