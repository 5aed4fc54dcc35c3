// Set operations on sorted arrays of document numbers.

/** `seek` tries this many linear steps before it gallops, because most targets are close. */
const STEPS = 16;

/** Returns the first position at or after `from` whose value is at least `target`. */
export function seek(list: Uint32Array, from: number, target: number): number {
  let low = from;
  for (const near = Math.min(from + STEPS, list.length); low < near; low++) if (list[low] >= target) return low;
  let high = low;
  for (let step = STEPS; high < list.length && list[high] < target; step *= 2) {
    low = high + 1;
    high += step;
  }
  high = Math.min(high, list.length);
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Merges the two shortest lists until one is left. */
export function union(lists: readonly Uint32Array[]): Uint32Array {
  const left = [...lists];
  while (left.length > 1) {
    left.sort((a, b) => b.length - a.length);
    const [a, b] = left.splice(-2);
    left.push(merge(a, b));
  }
  return left[0] ?? new Uint32Array(0);
}

/** Keeps either the documents that are also in `other`, or those that are not. */
export function filterByMembership(documents: Uint32Array, other: Uint32Array, keep: 'shared' | 'others'): Uint32Array {
  const kept = new Uint32Array(documents.length);
  const shared = keep === 'shared';
  let count = 0;
  let done = 0;
  for (let i = 0, at = 0; i < documents.length && at < other.length; ) {
    if (documents[i] < other[at]) i = seek(documents, i + 1, other[at]);
    else if (other[at] < documents[i]) at = seek(other, at + 1, documents[i]);
    else {
      if (shared) kept[count++] = documents[i];
      else while (done < i) kept[count++] = documents[done++];
      done = ++i;
      at++;
    }
  }
  if (!shared) while (done < documents.length) kept[count++] = documents[done++];
  return kept.subarray(0, count);
}

function merge(a: Uint32Array, b: Uint32Array): Uint32Array {
  const merged = new Uint32Array(a.length + b.length);
  let i = 0;
  let j = 0;
  let count = 0;
  while (i < a.length && j < b.length) {
    // This avoids branches, which would be mispredicted half of the time.
    const x = a[i];
    const y = b[j];
    const first = +(x <= y);
    merged[count++] = y + ((x - y) & -first);
    i += first;
    j += +(y <= x);
  }
  const rest = i < a.length ? a.subarray(i) : b.subarray(j);
  merged.set(rest, count);
  return merged.subarray(0, count + rest.length);
}
