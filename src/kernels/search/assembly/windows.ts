// MaxScore (Turtle and Flood, 1995) over windows of documents, with the bounds of the blocks in each window.
// Terms whose bounds together cannot reach the threshold are optional: they are looked up only for documents that
// the other, essential terms have made promising. A term without bounds is always essential, so with no bounds at
// all this is an exhaustive term-at-a-time search within each window.
import {
  addLengthPart,
  addPostings,
  addToCandidates,
  candidateCount,
  collectCandidates,
  keepPromising,
  WINDOW,
} from './candidates';
import { Cursor, END } from './cursor';
import { threshold } from './top-k';
import { Weights } from './weights';

/**
 * Offers a segment's documents to the top k. `cursors` is an array of Cursor, which this reorders. `lengthPart` is
 * null, or gives at tf 0 what each candidate adds for its length; it never rises with length if any term is bounded.
 */
export function searchWindows(cursors: usize, terms: u32, base: u32, documents: u32, lengthPart: Weights): void {
  const end = cursors + (terms << 2);
  const hasLengthPart = changetype<usize>(lengthPart) !== 0;
  const lengthBound = hasLengthPart ? lengthPart.bound(0, 1) : 0;
  for (let start: u32 = 0; start < documents; start += WINDOW) {
    for (let at = cursors; at < end; at += 4) boundWindow(load<Cursor>(at), start);
    const essential = partition(cursors, end, threshold - lengthBound);
    let reach: i64 = 0;
    let unbounded: u32 = 0;
    for (let at = cursors; at < end; at += 4) {
      reach += load<Cursor>(at).bound;
      unbounded += <u32>!load<Cursor>(at).bounded;
    }
    // Rare terms go first, so that most documents of the common ones can be rejected at once.
    for (let at = end; at > essential; at -= 4) {
      const cursor = load<Cursor>(at - 4);
      reach -= cursor.bound;
      unbounded -= <u32>!cursor.bounded;
      addPostings(cursor, start, unbounded > 0 || hasLengthPart ? 0 : max(0, threshold - reach));
    }
    if (candidateCount === 0) continue;
    if (hasLengthPart) addLengthPart(lengthPart, start);
    keepPromising(threshold - reach);
    for (let at = essential; at > cursors && candidateCount > 0; at -= 4) {
      const cursor = load<Cursor>(at - 4);
      if (cursor.bound === 0) continue;
      addToCandidates(cursor, start, <u32>((<u64>cursor.size * WINDOW) / max(documents, WINDOW)));
      reach -= cursor.bound;
      keepPromising(threshold - reach);
    }
    collectCandidates(base + start);
  }
}

function boundWindow(cursor: Cursor, start: u32): void {
  let block = cursor.skipTo(start);
  let bound = block.bound;
  while (block.last < start + WINDOW - 1) {
    block = block.next;
    bound = max(bound, block.bound);
  }
  // A bound of 0 is kept for a list that has ended, so that an optional term with negative values is still looked up.
  cursor.bound = cursor.block.last === END ? 0 : bound + 1;
}

/** Moves the optional terms to the front, those that save most postings for their bound first. Returns their end. */
function partition(cursors: usize, end: usize, needed: i64): usize {
  for (let at = cursors + 4; at < end; at += 4) {
    const cursor = load<Cursor>(at);
    let to = at;
    for (; to > cursors && cost(load<Cursor>(to - 4)) > cost(cursor); to -= 4) store<Cursor>(to, load<Cursor>(to - 4));
    store<Cursor>(to, cursor);
  }
  let essential = cursors;
  let reach: i64 = 0;
  for (let at = cursors; at < end; at += 4) {
    const cursor = load<Cursor>(at);
    if (!cursor.bounded || reach + cursor.bound >= needed) continue;
    reach += cursor.bound;
    store<Cursor>(at, load<Cursor>(essential));
    store<Cursor>(essential, cursor);
    essential += 4;
  }
  return essential;
}

function cost(cursor: Cursor): f64 {
  return <f64>cursor.bound / cursor.size;
}
