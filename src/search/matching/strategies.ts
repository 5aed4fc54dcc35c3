// The traversal strategies that `--strategy` chooses from.

export interface Strategy {
  name: string;
  about: string;
  /** The kernel's function that searches one segment. `auto` uses it only where the bounded search declines. */
  search: 'searchWindows' | 'searchDaat' | 'searchTaat' | 'searchWand' | 'searchBlockMaxWand';
  /** Whether it uses upper bounds on scores to skip documents. */
  prunes: boolean;
}

/** All strategies give the same ranking, and differ only in speed. */
export const strategies = [
  {
    name: 'auto',
    about: 'the fastest: adds up bounds over cached lists, and scores only the most promising documents',
    search: 'searchWindows',
    prunes: true,
  },
  { name: 'daat', about: 'exhaustive, a document at a time', search: 'searchDaat', prunes: false },
  { name: 'taat', about: 'exhaustive, a term at a time', search: 'searchTaat', prunes: false },
  {
    name: 'maxscore',
    about: 'MaxScore over windows of documents, with the bounds of blocks',
    search: 'searchWindows',
    prunes: true,
  },
  { name: 'wand', about: 'WAND, with a bound for each list', search: 'searchWand', prunes: true },
  { name: 'bmw', about: 'Block-Max WAND', search: 'searchBlockMaxWand', prunes: true },
] as const satisfies readonly Strategy[];

export type StrategyName = (typeof strategies)[number]['name'];
