// Binary search over anything that can be addressed by position.

/**
 * The last position below `count` at which `holds` is true, or -1. It must be true up to some point and false after.
 */
export function lastWhere(count: number, holds: (i: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
