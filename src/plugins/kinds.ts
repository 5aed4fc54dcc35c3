// The kinds of declaration that a plug-in can make. The code for each is imported only if a plug-in uses it.
import type { Declared } from './declared.ts';

interface Kind {
  /** The key under which a plug-in lists declarations of this kind. */
  key: string;
  noun: string;
  /** Gives the function that checks a declaration and adds it to its list. */
  load(): Promise<(declared: Declared) => void>;
}

export const KINDS: readonly Kind[] = [
  { key: 'models', noun: 'model', load: async () => (await import('./kinds/model.ts')).addModel },
  { key: 'scorers', noun: 'scorer', load: async () => (await import('./kinds/model.ts')).addScorer },
  { key: 'rewriters', noun: 'query rewriter', load: async () => (await import('./kinds/query.ts')).addRewriter },
  { key: 'expansions', noun: 'expansion', load: async () => (await import('./kinds/query.ts')).addExpansion },
  { key: 'termFilters', noun: 'term filter', load: async () => (await import('./kinds/term-filter.ts')).addTermFilter },
  { key: 'formats', noun: 'format', load: async () => (await import('./kinds/format.ts')).addFormat },
  { key: 'features', noun: 'feature', load: async () => (await import('./kinds/feature.ts')).addFeature },
  { key: 'measures', noun: 'measure', load: async () => (await import('./kinds/measure.ts')).addMeasure },
];
