// Sorts a topic's candidates by document number, which is the order of posting lists.

const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
const starts = new Uint32Array(DIGIT_MASK + 2);

/** Returns the permutation that sorts `documents`, by radix sort. All their numbers must be below `limit`. */
export function ascendingOrder(documents: Uint32Array, limit: number): Uint32Array {
  let order = new Uint32Array(documents.length);
  let next = new Uint32Array(documents.length);
  for (let i = 0; i < order.length; i++) order[i] = i;
  for (let shift = 0; 2 ** shift < limit; shift += DIGIT_BITS) {
    starts.fill(0);
    for (let i = 0; i < order.length; i++) starts[((documents[i] >>> shift) & DIGIT_MASK) + 1]++;
    for (let digit = 1; digit <= DIGIT_MASK; digit++) starts[digit] += starts[digit - 1];
    for (let i = 0; i < order.length; i++) next[starts[(documents[order[i]] >>> shift) & DIGIT_MASK]++] = order[i];
    [order, next] = [next, order];
  }
  return order;
}
