// A ranking as two typed arrays, which is the form in which rankings pass between processes and wait on disk.
import { LF } from '../input/lines.ts';
import type { Ranking } from './topic.ts';

export interface PackedRanking {
  /** Each docno in UTF-8, followed by a line feed. */
  docnos: Uint8Array;
  scores: Float64Array;
}

/** Packs a ranking, unless a docno holds a line feed or half a surrogate pair, as one from a program may. */
export function packRanking({ docnos, scores }: Ranking): PackedRanking | undefined {
  if (docnos.some((docno) => docno.includes('\n'))) return undefined;
  const text = docnos.length === 0 ? '' : `${docnos.join('\n')}\n`;
  return /\p{Cs}/u.test(text) ? undefined : { docnos: Buffer.from(text), scores };
}

/** The first `depth` documents, with their docnos as strings. */
export function unpackRanking({ docnos, scores }: Ranking | PackedRanking, depth = Infinity): Ranking {
  const count = Math.min(depth, scores.length);
  const kept = count < scores.length ? scores.slice(0, count) : scores;
  if (Array.isArray(docnos)) return { docnos: docnos.slice(0, count), scores: kept };
  if (count === 0) return { docnos: [], scores: kept };
  let end = docnos.length - 1;
  if (count < scores.length) {
    end = -1;
    for (let i = 0; i < count; i++) end = docnos.indexOf(LF, end + 1);
  }
  return { docnos: Buffer.from(docnos.buffer, docnos.byteOffset, end).toString().split('\n'), scores: kept };
}
