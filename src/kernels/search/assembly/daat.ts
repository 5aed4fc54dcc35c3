// Document at a time: every document that holds a term is scored in full, in order.

import { countScored } from './counts';
import { Cursor, END, lengthOf } from './cursor';
import { collect, threshold } from './top-k';
import { Weights } from './weights';

/** Takes the same arguments as `searchWindows`. */
export function searchDaat(cursors: usize, terms: u32, base: u32, _documents: u32, lengthPart: Weights): void {
  const end = cursors + (terms << 2);
  let document = END;
  for (let at = cursors; at < end; at += 4) document = min(document, load<Cursor>(at).moveTo(0));
  while (document !== END) document = scoreDocument(cursors, end, document, base, lengthPart);
}

/**
 * Offers a document to the top k, from those cursors that stand at it. Moves them on, and returns the next document.
 */
export function scoreDocument(cursors: usize, end: usize, document: u32, base: u32, lengthPart: Weights): u32 {
  let score: i64 = changetype<usize>(lengthPart) ? lengthPart.value(0, lengthOf(document)) : 0;
  let next = END;
  for (let at = cursors; at < end; at += 4) {
    const cursor = load<Cursor>(at);
    if (cursor.document === document) {
      score += cursor.value();
      cursor.step();
    }
    next = min(next, cursor.document);
  }
  countScored(1);
  if (score >= threshold) collect(base + document, score);
  return next;
}
