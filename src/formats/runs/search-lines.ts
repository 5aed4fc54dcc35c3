// Writes a search's packed ranking as run lines, byte for byte as the search kernel writes them.
import { writeDigits, writeWholeNumber } from '../digits.ts';
import { LF } from '../input/lines.ts';
import type { PackedRanking } from './packed.ts';
import type { RunFrame } from './write.ts';

const [SPACE, MINUS, POINT] = Buffer.from(' -.');
/** Room for a rank, a score and the spaces between them. */
const NUMBER_BYTES = 40;
/** Below this size, a score times 10^10 is near enough to a whole number for rounding to give its digits. */
const EXACT_BELOW = 1e5;

/** The scores must already be rounded to ten decimals. */
export function searchLines({ docnos, scores }: PackedRanking, { topic, tag, firstRank = 1 }: RunFrame): Buffer {
  const [head, foot] = [Buffer.from(`${topic} Q0 `), Buffer.from(` ${tag}\n`)];
  const lines = Buffer.allocUnsafe(docnos.length + scores.length * (head.length + foot.length + NUMBER_BYTES));
  let [at, from] = [0, 0];
  for (let i = 0; i < scores.length; i++) {
    for (let j = 0; j < head.length; j++) lines[at++] = head[j];
    for (let byte = docnos[from++]; byte !== LF; byte = docnos[from++]) lines[at++] = byte;
    lines[at++] = SPACE;
    at = writeWholeNumber(lines, at, firstRank + i);
    lines[at++] = SPACE;
    at = writeScore(lines, at, scores[i]);
    for (let j = 0; j < foot.length; j++) lines[at++] = foot[j];
  }
  return lines.subarray(0, at);
}

function writeScore(lines: Buffer, start: number, score: number): number {
  const size = Math.abs(score);
  if (size >= EXACT_BELOW) return start + lines.write(score.toFixed(10), start, 'latin1');
  const whole = Math.floor(size);
  const decimals = Math.round(size * 1e10) - whole * 1e10;
  const leading = Math.floor(decimals / 1e5);
  if (score < 0) lines[start] = MINUS;
  const point = writeWholeNumber(lines, score < 0 ? start + 1 : start, whole);
  lines[point] = POINT;
  return writeDigits(lines, writeDigits(lines, point + 1, leading, 5), decimals - leading * 1e5, 5);
}
