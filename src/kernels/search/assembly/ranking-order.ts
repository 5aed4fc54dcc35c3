// Sorts the best documents by score descending, and those that tie by docno descending. Scores are i64 and documents
// are u32, in parallel arrays.
import { prefixKey, sharedPrefix } from '../../shared/assembly/bytes';
import { allocate, heapTop, release } from '../../shared/assembly/heap';
import { RECORD, sortRecords } from '../../shared/assembly/sorting';
import { copyDocno, MAX_DOCNO_BYTES, touchDocnos } from './docnos';

/** A range of this many rows or fewer is left to insertion sort. */
const FEW: u32 = 24;
const POOL_BYTES: u32 = 1 << 15;

/** Puts at least the first `wanted` rows in their final order. */
export function orderRanking(scores: usize, documents: usize, count: u32, wanted: u32): void {
  distribute(scores, documents, count);
  insertionSort(scores, documents, count);
  touchTied(scores, documents, count);
  for (let first: u32 = 0, end: u32 = 1; first < min(count, wanted); first = end++) {
    while (end < count && load<i64>(scores + (end << 3)) === load<i64>(scores + (first << 3))) end++;
    if (end - first > 1) orderByDocno(documents + (first << 2), end - first);
  }
}

/**
 * Moves every row close to its place. This is a counting sort into buckets of equal width, which is repeated within
 * each bucket that gets more than a few rows.
 */
export function distribute(scores: usize, documents: usize, count: u32): void {
  if (count <= FEW) return;
  let least = load<i64>(scores);
  let greatest = least;
  for (let i: u32 = 1; i < count; i++) {
    least = min(least, load<i64>(scores + (i << 3)));
    greatest = max(greatest, load<i64>(scores + (i << 3)));
  }
  if (least === greatest) return;
  const shift = max<i64>(0, 31 - clz(greatest - least) + clz(count));
  const buckets = <u32>((greatest - least) >> shift) + 1;
  const mark = heapTop();
  const ends = allocate(<f64>buckets * 4);
  const oldScores = allocate(<f64>count * 8);
  const oldDocuments = allocate(<f64>count * 4);
  memory.fill(ends, 0, buckets << 2);
  memory.copy(oldScores, scores, count << 3);
  memory.copy(oldDocuments, documents, count << 2);
  for (let i: u32 = 0; i < count; i++) {
    const bucket = ends + ((<usize>((greatest - load<i64>(oldScores + (i << 3))) >> shift)) << 2);
    store<u32>(bucket, load<u32>(bucket) + 1);
  }
  for (let at = ends, total: u32 = 0; at < ends + (buckets << 2); at += 4) {
    const size = load<u32>(at);
    store<u32>(at, total);
    total += size;
  }
  for (let i: u32 = 0; i < count; i++) {
    const score = load<i64>(oldScores + (i << 3));
    const bucket = ends + ((<usize>((greatest - score) >> shift)) << 2);
    const place = load<u32>(bucket);
    store<u32>(bucket, place + 1);
    store<i64>(scores + (place << 3), score);
    store<u32>(documents + (place << 2), load<u32>(oldDocuments + (i << 2)));
  }
  release(oldScores);
  for (let at = ends, first: u32 = 0; at < ends + (buckets << 2); at += 4) {
    const end = load<u32>(at);
    if (end - first > FEW) distribute(scores + (first << 3), documents + (first << 2), end - first);
    first = end;
  }
  release(mark);
}

export function insertionSort(scores: usize, documents: usize, count: u32): void {
  for (let i: u32 = 1; i < count; i++) {
    const score = load<i64>(scores + (i << 3));
    if (score <= load<i64>(scores + (i << 3) - 8)) continue;
    const document = load<u32>(documents + (i << 2));
    let to = i;
    for (; to > 0 && load<i64>(scores + (to << 3) - 8) < score; to--) {
      store<i64>(scores + (to << 3), load<i64>(scores + (to << 3) - 8));
      store<u32>(documents + (to << 2), load<u32>(documents + (to << 2) - 4));
    }
    store<i64>(scores + (to << 3), score);
    store<u32>(documents + (to << 2), document);
  }
}

/** Prefetches the docnos of the rows that tie with the row before them, which are most of those that are compared. */
function touchTied(scores: usize, documents: usize, count: u32): void {
  const tied = allocate(<f64>count * 4);
  let size: u32 = 0;
  for (let i: u32 = 1; i < count; i++) {
    store<u32>(tied + (size << 2), load<u32>(documents + (i << 2)));
    size += <u32>(load<i64>(scores + (i << 3)) === load<i64>(scores + (i << 3) - 8));
  }
  touchDocnos(tied, size);
  release(tied);
}

/** A record's key is the first eight bytes in which the docnos can differ. Its document lies before its docno. */
export function orderByDocno(documents: usize, count: u32): void {
  const records = allocate(<f64>count * RECORD);
  const end = records + count * RECORD;
  let pool: usize = 0;
  let poolEnd: usize = 0;
  let shared = MAX_DOCNO_BYTES;
  for (let record = records, at = documents; record < end; record += RECORD, at += 4) {
    if (pool + MAX_DOCNO_BYTES + 4 > poolEnd) {
      pool = allocate(POOL_BYTES);
      poolEnd = pool + POOL_BYTES;
    }
    const docno = pool + 4;
    store<u32>(pool, load<u32>(at));
    pool = copyDocno(load<u32>(at), docno);
    store<u32>(record, docno, 8);
    store<u32>(record, pool - docno, 12);
    shared = sharedPrefix(docno, load<u32>(records, 8), min(shared, <u32>(pool - docno)));
  }
  for (let record = records; record < end; record += RECORD)
    store<i64>(record, prefixKey(load<u32>(record, 8) + shared, load<u32>(record, 12) - shared));
  const sorted = sortRecords(records, count);
  for (let i: u32 = 0; i < count; i++)
    store<u32>(documents + (i << 2), load<u32>(load<u32>(sorted + (count - 1 - i) * RECORD, 8) - 4));
  release(records);
}
