// The best k documents by score descending, then docno descending. A score is an i64 count of 2^-32.
// Candidates gather in a buffer that selection cuts back now and then, and in between a histogram of their scores
// raises the threshold. That is cheaper than a heap.
import { prefixKey } from '../../shared/assembly/bytes';
import { allocate, heapTop, release } from '../../shared/assembly/heap';
import { kthLargest } from '../../shared/assembly/sorting';
import { copyDocno, MAX_DOCNO_BYTES } from './docnos';
import { addToHistogram, openHistogram } from './histogram';
import { orderRanking } from './ranking-order';

export const UNIT: f64 = 4294967296;
/** Below every score, with room to subtract a bound. */
export const NO_THRESHOLD: i64 = i64.MIN_VALUE >> 1;
/** Ties at the threshold stay in the buffer until there are this many, because ordering them needs their docnos. */
const MOST_TIES: u32 = 1 << 17;

const docno = memory.data(MAX_DOCNO_BYTES + 32);

/** A document that scores strictly less cannot be among the best. */
export let threshold: i64 = NO_THRESHOLD;
export let depth: u32 = 0;
let scores: usize = 0;
let documents: usize = 0;
let keys: usize = 0;
let count: u32 = 0;
let limit: u32 = 0;

export function openTop(k: u32): void {
  const capacity = <f64>k + min(<f64>k * 4, MOST_TIES * 64) + MOST_TIES * 2 + 128;
  scores = allocate(capacity * 8);
  documents = allocate(capacity * 4);
  keys = allocate(capacity * 8);
  depth = k;
  clearTop();
}

export function clearTop(): void {
  count = 0;
  limit = depth + min(depth >> 1, MOST_TIES) + 8;
  threshold = NO_THRESHOLD;
}

/** Adds a document whose score reaches the threshold. */
export function collect(document: u32, score: i64): void {
  // Above 2^21 a double cannot hold every multiple of 2^-32. Round now, to rank by the scores that callers will see.
  store<i64>(scores + (count << 3), <i64>(<f64>score));
  store<u32>(documents + (count << 2), document);
  if (++count === limit) raiseThreshold();
  else if (threshold !== NO_THRESHOLD) threshold = max(threshold, addToHistogram(score));
}

/** Raises the threshold to the k-th score, if there are k documents. */
export function raiseThreshold(): void {
  if (count < depth) return;
  cutBack(MOST_TIES);
  openHistogram(scores, count, threshold, depth);
  limit = count + max(min(depth, MOST_TIES << 4) << 2, min(count, MOST_TIES)) + 64;
}

/** Adds documents that the host has scored, from arrays of u32 and f64. */
export function collectScored(fromDocuments: usize, fromScores: usize, size: u32): void {
  for (let i: u32 = 0; i < size; i++) {
    const score = toUnits(load<f64>(fromScores + (i << 3)));
    if (score >= threshold) collect(load<u32>(fromDocuments + (i << 2)), score);
  }
}

export function toUnits(score: f64): i64 {
  return <i64>nearest(score * UNIT);
}

/** Puts the best in order, as u32 at `topDocuments` and f64 at `topScores`, and returns how many there are. */
export function closeTop(): u32 {
  if (count > depth + (depth >> 2) + 16) cutBack(16);
  orderRanking(scores, documents, count, depth);
  const size = min(count, depth);
  for (let at = scores; at < scores + (size << 3); at += 8) store<f64>(at, <f64>load<i64>(at) / UNIT);
  return size;
}

export function topDocuments(): usize {
  return documents;
}

export function topScores(): usize {
  return scores;
}

/** Raises the threshold to the k-th score and drops what lies below, leaving at most k + `spare` documents. */
function cutBack(spare: u32): void {
  count = keepFrom(0, scores, threshold);
  memory.copy(keys, scores, count << 3);
  const least = kthLargest(keys, count, depth);
  count = keepFrom(0, scores, least);
  // One step of a double lower, so that a sum that rounds up to the k-th score is still offered.
  threshold = least - (abs(least) >> 52);
  if (count > depth + spare) breakTies(least, spare);
}

/** Selects among the documents that score `least` by docno, eight bytes at a time. */
function breakTies(least: i64, spare: u32): void {
  const mark = heapTop();
  const order = allocate(<f64>count * 8);
  let settled = moveAhead(0, scores, least);
  for (let offset: u32 = 0; count > depth + spare && offset < MAX_DOCNO_BYTES; offset += 8) {
    for (let i = settled; i < count; i++) {
      const length = <u32>(copyDocno(load<u32>(documents + (i << 2)), docno) - docno);
      store<i64>(order + (i << 3), prefixKey(docno + offset, max(length, offset) - offset));
    }
    memory.copy(keys, order + (settled << 3), (count - settled) << 3);
    const key = kthLargest(keys, count - settled, depth - settled);
    count = keepFrom(settled, order, key);
    settled = moveAhead(settled, order, key);
  }
  release(mark);
}

/** From `start` on, keeps the rows whose value in `column` is at least `least`. Returns the new count. */
function keepFrom(start: u32, column: usize, least: i64): u32 {
  let kept = start;
  for (let i = start; i < count; i++) {
    const value = load<i64>(column + (i << 3));
    store<i64>(scores + (kept << 3), load<i64>(scores + (i << 3)));
    store<u32>(documents + (kept << 2), load<u32>(documents + (i << 2)));
    store<i64>(column + (kept << 3), value);
    kept += <u32>(value >= least);
  }
  return kept;
}

/** From `start` on, swaps to the front the rows whose value in `column` exceeds `least`. Returns where they end. */
function moveAhead(start: u32, column: usize, least: i64): u32 {
  let front = start;
  for (let i = start; i < count; i++) {
    if (load<i64>(column + (i << 3)) <= least) continue;
    const score = load<i64>(scores + (i << 3));
    const document = load<u32>(documents + (i << 2));
    store<i64>(scores + (i << 3), load<i64>(scores + (front << 3)));
    store<u32>(documents + (i << 2), load<u32>(documents + (front << 2)));
    store<i64>(scores + (front << 3), score);
    store<u32>(documents + (front++ << 2), document);
  }
  return front;
}
