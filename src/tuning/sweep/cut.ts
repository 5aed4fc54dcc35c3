// Cuts a list of settings into parts, for tasks and for batches.

/** Cuts a list into at most `most` parts of about the same size. */
export function cutInto<Item>(items: readonly Item[], most: number): Item[][] {
  const size = Math.ceil(items.length / most);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
