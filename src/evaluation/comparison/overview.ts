// The comparisons of the same systems on several collections, with their mean. It is plain data, and is also table.json.
import type { Comparison } from './comparison.ts';

export interface Overview {
  /** Systems and measures are in the same order in each. */
  collections: Record<string, Comparison>;
  systems: {
    name: string;
    /** The collection that it was fitted on, if it was not fitted on each. */
    fitOn?: string;
    /** By measure: the mean over the collections, each of which counts the same. */
    scores: { measure: string; mean: number }[];
  }[];
}

/** `fitOn` has an entry for each system. */
export function overviewOf(collections: Overview['collections'], fitOn: readonly (string | undefined)[]): Overview {
  const all = Object.values(collections);
  const systems = all[0].systems.map(({ name, scores }, s) => ({
    name,
    fitOn: fitOn[s],
    scores: scores.map(({ measure }, m) => ({
      measure,
      mean: all.reduce((sum, each) => sum + each.systems[s].scores[m].mean, 0) / all.length,
    })),
  }));
  return { collections, systems };
}
