// Recognises the model Dense, and checks that an index and the settings of a search suit it.

import { InputError } from '../../base/errors.ts';
import { flagName, sameName } from '../../base/names.ts';
import type { Contents } from '../../index/format/manifest.ts';
import { models } from '../../models/list.ts';
import type { SelectionSettings } from '../results/select.ts';

export const DENSE = {
  name: 'Dense',
  about: "the inner product of the query's vector and the document's, in an index built with --encoder or --vectors",
  parameters: {},
};

/** The options that concern a query's words, with the values at which they do nothing. */
const LEXICAL = { rewrite: '', expand: '', proximity: '', parameter: '', querySyntax: 'plain', ignoreLowIdf: 'false' };

/** A plug-in's model that has this name keeps it. */
export function isDense(model: string): boolean {
  const [, name = '', rest] = /^\s*(\w+)\s*(?:\(\s*\))?\s*([(+].*)?$/s.exec(model) ?? [];
  if (!sameName(name, DENSE.name) || models.some((each) => sameName(each.name, name))) return false;
  if (rest) throw new InputError('Dense takes no parameters or later stages. To combine it with BM25, use fuse.');
  return true;
}

export function refuseLexicalOptions(options: Partial<Record<keyof typeof LEXICAL, unknown>>): void {
  for (const [key, idle] of Object.entries(LEXICAL)) {
    if (String(options[key as keyof typeof LEXICAL] ?? idle) !== idle)
      throw new InputError(`--${flagName(key)} does not apply to Dense, which ranks by vectors.`);
  }
}

/** The name of a dense search, which is the default tag of its run. */
export function denseName({ removeQuery, excludeDocs, bestPassage }: SelectionSettings): string {
  const switches = [
    removeQuery && 'remove-query',
    excludeDocs && 'exclude-docs',
    bestPassage && `best-passage(${bestPassage})`,
  ];
  return [DENSE.name, ...switches].filter(Boolean).join('+');
}

/** For all that searches by words, such as tune, explain and the first stage of features. */
export function refuseDense(model: string): void {
  if (isDense(model))
    throw new InputError(
      'Dense is not a weighting model, so it cannot be used here. Use it in retrieve, as a feature, or as the first stage of a system in an experiment.',
    );
}

export function checkEmbeddings({ embeddings, encoder }: Contents): void {
  if (embeddings) return;
  if (encoder) throw new InputError('the index holds SPLADE weights and no dense vectors. Search it with -m Impact.');
  throw new InputError('Dense needs vectors, and the index has none. Index with --encoder MODEL or --vectors FILE.');
}
