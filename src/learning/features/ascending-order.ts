// Sorts a topic's candidates by document number, which is the order of posting lists.
import { withFeaturesKernel } from '../../kernels/features/host.ts';

/** Returns the sorted documents, and the position in `documents` of each. All their numbers must be below `limit`. */
export function ascendingOrder(documents: Uint32Array, limit: number): { ascending: Uint32Array; ranks: Uint32Array } {
  return withFeaturesKernel((kernel) => {
    const count = documents.length;
    const [sorted, ranks] = [kernel.put(documents), kernel.exports.allocate(4 * count)];
    kernel.exports.sortCandidates(sorted, count, limit, ranks);
    return { ascending: kernel.uint32s(sorted, count).slice(), ranks: kernel.uint32s(ranks, count).slice() };
  });
}
