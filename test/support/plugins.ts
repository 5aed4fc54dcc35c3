import { afterAll } from 'vitest';
import { termFilters } from '../../src/analysis/term-filters.ts';
import { measureDefinitions } from '../../src/evaluation/measures.ts';
import { DOCUMENT_FORMATS } from '../../src/formats/documents/registry.ts';
import { loadedPlugins } from '../../src/jobs/plugin-references.ts';
import { ownFeatures } from '../../src/learning/features/list.ts';
import { models } from '../../src/models/list.ts';
import { expansions } from '../../src/search/expansion/list.ts';
import { rewriters } from '../../src/search/query/rewriters.ts';
import { scorers } from '../../src/search/scan/scorer.ts';

/** Plug-ins last as long as a process, which test files share. Call this at the top of a file that loads any. */
export function forgetPluginsAfterwards() {
  afterAll(noteDeclarations());
}

/** Returns a function that forgets every plug-in loaded after this call. */
export function noteDeclarations() {
  const lists = [
    models,
    scorers,
    rewriters,
    expansions,
    termFilters,
    DOCUMENT_FORMATS,
    ownFeatures,
    measureDefinitions,
  ];
  const noted = [...lists, loadedPlugins].map((list) => ({ list, before: [...list] }));
  return () => {
    for (const { list, before } of noted) Object.assign(list, before, { length: before.length });
  };
}
