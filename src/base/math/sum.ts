// Adds up numbers from first to last, which is the order that results depend on.

export function sumOf(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}
