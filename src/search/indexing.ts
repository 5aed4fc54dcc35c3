// Indexing with all of its options. `keep` goes by a model's scores, and the index folder knows no models.

import type { Warn } from '../base/errors.ts';
import { type Contents, hasManifest } from '../index/format/manifest.ts';
import { type BuildOptions, buildIndex } from '../index/write/build.ts';
import type { Runner } from '../jobs/task.ts';

/** Builds an index of documents or of other indexes, partitioned and pruned as the options ask. */
export async function makeIndex(options: BuildOptions, runner: Runner, warn: Warn): Promise<Contents> {
  const scoring = options.keep === undefined ? undefined : (await import('./contributions.ts')).scoring;
  const build = (own: BuildOptions) => buildIndex(own, runner, warn, scoring);
  if (options.encoder === undefined && !(options.append && hasManifest(options.index))) return build(options);
  const { buildSpladeIndex, spladeModelFor } = await import('../index/embeddings/splade-index.ts');
  const splade = spladeModelFor(options);
  return splade ? buildSpladeIndex(splade, options, build, runner, warn) : build(options);
}
