// The bounded search, which is the default strategy. It finds the best k documents in three steps:
//
// 1. Each list's values become a table of 16-bit upper bounds (bound-tables.ts).
// 2. One pass adds up the bounds, and shortlists the documents with the greatest sums (bound-pass.ts, shortlist.ts).
// 3. The shortlisted documents get their exact scores, the most promising first (exact-scores.ts).
//
// The shortlist's cut-off is only an estimate. It is checked against the k-th exact score, and if a document that was
// turned away could have reached that score, the pass is repeated with a cut-off that is known to be safe. So the
// result never depends on how tight the bounds are.

import { passOverLists } from './bound-pass';
import { boundNeededFor, fillLengthTable, fillTable, GREATEST_BOUND, openTables, QueryList } from './bound-tables';
import { openScoring, scoreShortlisted, valuesAreUsable } from './exact-scores';
import { LengthColumn } from './lengths';
import { cutoff, kthBound, NO_CUTOFF, openShortlist, reopenShortlist, seedCutoff } from './shortlist';
import { clearTop, depth, NO_THRESHOLD, raiseThreshold, threshold, UNIT } from './top-k';

/** Where bounds are those of length classes, the cut-off stays 1/32 below the k-th bound. */
const CLASS_MARGIN_SHIFT: i32 = 5;
const NO_MARGIN_SHIFT: i32 = 31;

/**
 * Offers the best documents of the whole index to the top k. `first` is an array of `count` lists, which belong to
 * `terms` terms and have been evaluated. Returns false if the model gave a value that is not a number within `limit`.
 */
export function searchBounded(
  first: QueryList,
  count: u32,
  terms: u32,
  documents: u32,
  lengths: LengthColumn,
  hasLengthPart: bool,
  limit: f64,
): bool {
  const end = changetype<QueryList>(changetype<usize>(first) + (count << 4));
  let postings: f64 = 0;
  let isExact = !hasLengthPart;
  let hasNegative = false;
  let strongest = end;
  openTables(first, end);
  for (let each = first; each !== end; each = each.next) {
    fillTable(each, each.list.least === 0);
    postings += each.list.size;
    isExact = isExact && each.list.exact;
    hasNegative = hasNegative || each.list.least < 0;
    if (each.list.size >= depth && (strongest === end || each.bound > strongest.bound)) strongest = each;
  }
  if (hasLengthPart && !fillLengthTable(terms, limit)) return false;
  openShortlist(min<f64>(postings, documents), depth, 2 * count + 4, isExact ? NO_MARGIN_SHIFT : CLASS_MARGIN_SHIFT);
  if (strongest !== end && !hasNegative && !hasLengthPart) seedCutoff(strongest);
  openScoring(first, end, terms, lengths, limit);

  passOverLists(first, end, documents, lengths);
  // Most often the k-th score lies in the upper half of the margin, and the lower half need not be scored.
  const likely = (kthBound + cutoff) >> 1;
  scoreShortlisted(likely, GREATEST_BOUND + 1);
  let needed = boundNeeded();
  if (needed < likely && cutoff < likely) {
    scoreShortlisted(max(needed, cutoff), likely);
    needed = boundNeeded();
  }
  // A pass cannot tell a sum of 0 or less from a document that does not match.
  const missesLowSums = hasNegative && needed <= 0;
  if (!valuesAreUsable || (needed >= cutoff && !missesLowSums)) return valuesAreUsable;

  if (missesLowSums) for (let each = first; each !== end; each = each.next) fillTable(each, true);
  clearTop();
  reopenShortlist(needed);
  passOverLists(first, end, documents, lengths);
  scoreShortlisted(NO_CUTOFF, GREATEST_BOUND + 1);
  return valuesAreUsable;
}

/** The least bound that a document needs in order to reach the k-th exact score so far. */
function boundNeeded(): i32 {
  raiseThreshold();
  return threshold === NO_THRESHOLD ? NO_CUTOFF : boundNeededFor(<f64>threshold / UNIT);
}
