// One pass over a query's lists, which adds up bounds a window at a time and puts the best documents on the shortlist.
//
// As in MaxScore (Turtle and Flood, 1995), long lists with low bounds are skipped once they cannot lift a document to
// the cut-off by themselves. They are then looked up only for the documents that the other lists have made promising.
import { lengthTable, QueryList } from './bound-tables';
import { findCells, WINDOW } from './cell-list';
import { countDecoded } from './counts';
import { LengthColumn } from './lengths';
import { addToShortlist, cutoff } from './shortlist';
import { depth } from './top-k';
import {
  addBounds,
  foundCount,
  foundDocuments,
  foundSums,
  keepFound,
  MOST_FOUND,
  revisitPostings,
  scanSums,
} from './window-sums';

/**
 * The skipped lists' bounds may add up to a share of the cut-off. The greater it is, the more documents are looked up.
 * It starts at this much for each time that the depth must be doubled to reach the number of documents, up to a limit.
 */
const SHARE_PER_DOUBLING: f64 = 0.045;
const GREATEST_SHARE: f64 = 0.65;
/** Looking up one document costs about as much as adding this many postings. */
const LOOKUP_COST: u32 = 20;
/** With fewer postings in a window, visiting them again is quicker than scanning all its sums. */
const FEW_POSTINGS: u32 = WINDOW >> 4;

const cells = memory.data(MOST_FOUND * 4, 16);

/** The lists are at `lists`, and those before `essential` are skipped. Their bounds add up to `reach`. */
let lists = changetype<QueryList>(0);
let essential = changetype<QueryList>(0);
let reach: i32 = 0;
let lengths = changetype<LengthColumn>(0);

export function passOverLists(first: QueryList, end: QueryList, documents: u32, column: LengthColumn): void {
  sortLists(first, end);
  lists = first;
  lengths = column;
  let share = min(GREATEST_SHARE, SHARE_PER_DOUBLING * (clz(depth) - <f64>clz(documents)));
  for (let start: u32 = 0; start < documents; start += WINDOW) {
    reach = 0;
    essential = first;
    for (; essential.next !== end && reach + essential.bound < share * max(0, cutoff); essential = essential.next)
      reach += essential.bound;
    const found = searchWindow(end, start, min(WINDOW, documents - start));
    if (essential === first) continue;
    // If the last list to be skipped caused more work than it saved, it is read again until the cut-off has risen.
    const list = essential.previous.list;
    const saved = list.postingsBefore(start + WINDOW) - list.postingsBefore(start);
    if (found * LOOKUP_COST > saved) share = (0.95 * reach) / cutoff;
  }
}

/** Returns how many documents the essential lists made promising. */
function searchWindow(end: QueryList, start: u32, documents: u32): u32 {
  let postings: u32 = 0;
  for (let each = essential; each !== end; each = each.next) {
    const list = each.list;
    const from = list.postingsBefore(start);
    const to = list.postingsBefore(start + WINDOW);
    addBounds(list.offsets + (from << 1), list.offsets + (to << 1), list.cellNumbers - list.offsets, each.table);
    postings += to - from;
  }
  countDecoded(postings);
  let found: u32 = 0;
  if (postings >= FEW_POSTINGS) {
    for (let at: usize = 0; at < documents << 1; found += completeFound())
      at = scanSums(at, documents << 1, start, max(1, cutoff - reach));
    return found;
  }
  for (let each = essential; each !== end; each = each.next) {
    const list = each.list;
    const last = list.offsets + (list.postingsBefore(start + WINDOW) << 1);
    for (let at = list.offsets + (list.postingsBefore(start) << 1); at < last; found += completeFound())
      at = revisitPostings(at, last, start, max(1, cutoff - reach));
  }
  return found;
}

/** Adds the length part and the skipped lists to the sums that were found, and shortlists the high ones. */
export function completeFound(): u32 {
  let count = foundCount;
  let rest = reach;
  if (lengthTable) {
    for (let at: usize = 0; at < count << 2; at += 4) {
      const bound = load<i16>(lengthTable + ((<usize>load<u8>(lengths.classes + load<u32>(at, foundDocuments))) << 1));
      store<i32>(at, load<i32>(at, foundSums) + bound, foundSums);
    }
    count = keepFound(count, cutoff - rest);
  }
  for (let each = essential; each !== lists && count > 0; ) {
    each = each.previous;
    findCells(each.list, foundDocuments, count, cells);
    countDecoded(count);
    const table = each.table;
    for (let at: usize = 0; at < count << 2; at += 4)
      store<i32>(at, load<i32>(at, foundSums) + load<i16>(table + (load<u32>(at, cells) << 1)), foundSums);
    rest -= each.bound;
    count = keepFound(count, cutoff - rest);
  }
  if (count > 0) addToShortlist(foundDocuments, foundSums, count);
  return foundCount;
}

/** Puts first the lists that save the most postings for their bound when they are skipped. */
function sortLists(first: QueryList, end: QueryList): void {
  for (let each = first.next; each !== end; each = each.next) {
    const moved = v128.load(changetype<usize>(each));
    const cost = <f64>each.bound / each.list.size;
    let to = each;
    for (; to !== first && <f64>to.previous.bound / to.previous.list.size > cost; to = to.previous)
      v128.store(changetype<usize>(to), v128.load(changetype<usize>(to.previous)));
    v128.store(changetype<usize>(to), moved);
  }
}
