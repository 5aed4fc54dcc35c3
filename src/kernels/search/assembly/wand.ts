// WAND (Broder et al., 2003) and Block-Max WAND (Ding and Suel, 2011). Cursors stay sorted by document. The pivot is
// the first at which the bounds so far could reach the threshold, so no earlier document can.
import { Cursor, END } from './cursor';
import { scoreDocument } from './daat';
import { threshold } from './top-k';
import { Weights } from './weights';

/** Both take the same arguments as `searchWindows`. */
export function searchWand(cursors: usize, terms: u32, base: u32, _documents: u32, lengthPart: Weights): void {
  search(cursors, cursors + (terms << 2), base, lengthPart, false);
}

export function searchBlockMaxWand(cursors: usize, terms: u32, base: u32, _documents: u32, lengthPart: Weights): void {
  search(cursors, cursors + (terms << 2), base, lengthPart, true);
}

function search(cursors: usize, end: usize, base: u32, lengthPart: Weights, byBlock: bool): void {
  const lengthBound = changetype<usize>(lengthPart) ? lengthPart.bound(0, 1) : 0;
  for (let at = cursors; at < end; at += 4) {
    const cursor = load<Cursor>(at);
    cursor.bound = 0;
    for (let block = cursor.block; block.last !== END; block = block.next)
      cursor.bound = max(cursor.bound, block.bound);
    cursor.moveTo(0);
  }
  sortFrom(cursors, end, end);
  while (true) {
    let pivot = findPivot(cursors, end, threshold - lengthBound);
    if (pivot === end) return;
    const document = load<Cursor>(pivot).document;
    if (document === END) return;
    while (pivot < end && load<Cursor>(pivot).document === document) pivot += 4;
    let target = byBlock ? firstPromising(cursors, pivot, document, threshold - lengthBound) : document;
    if (pivot < end) target = min(target, load<Cursor>(pivot).document);
    if (target === load<Cursor>(cursors).document) {
      scoreDocument(cursors, pivot, document, base, lengthPart);
      sortFrom(cursors, pivot, end);
    } else {
      // The nearest cursor behind the target is often a rare term's, whose jump moves the pivot furthest.
      while (load<Cursor>(pivot - 4).document >= target) pivot -= 4;
      load<Cursor>(pivot - 4).moveTo(target);
      sortFrom(pivot - 4, pivot, end);
    }
  }
}

function findPivot(cursors: usize, end: usize, needed: i64): usize {
  let reach: i64 = 0;
  for (let at = cursors; at < end; at += 4) {
    const cursor = load<Cursor>(at);
    reach += cursor.bound;
    if (reach >= needed || !cursor.bounded) return at;
  }
  return end;
}

/** `document` if the blocks that would hold it can reach `needed`, else the first document past one of those blocks. */
function firstPromising(cursors: usize, end: usize, document: u32, needed: i64): u32 {
  let reach: i64 = 0;
  let last = END - 1;
  for (let at = cursors; at < end; at += 4) {
    const cursor = load<Cursor>(at);
    if (!cursor.bounded) return document;
    const block = cursor.skipTo(document);
    reach += block.bound;
    last = min(last, block.last);
  }
  return reach >= needed ? document : last + 1;
}

/** Restores the order after the cursors from `start` up to `moved` have gone forward. */
function sortFrom(start: usize, moved: usize, end: usize): void {
  for (let from = moved; from > start; from -= 4) {
    const cursor = load<Cursor>(from - 4);
    let to = from;
    for (; to < end && load<Cursor>(to).document < cursor.document; to += 4) store<Cursor>(to - 4, load<Cursor>(to));
    store<Cursor>(to - 4, cursor);
  }
}
