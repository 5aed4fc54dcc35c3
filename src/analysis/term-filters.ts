// Term filters let a plug-in change terms after stemming. An index records its filters, so that queries use the same
// code.
import { InputError } from '../base/errors.ts';
import { findNamed, sameName } from '../base/names.ts';
import { parseCall } from '../notation/call.ts';
import {
  type Declaration,
  formatSetting,
  type ParameterSet,
  resolveSetting,
  type Setting,
} from '../notation/parameters.ts';

/**
 * Maps a term to another, to several, or to null, which drops it. Results are cached, so a filter must keep no state.
 */
export type TermFilter = (term: string) => string | readonly string[] | null;

/** The last step of analysis, after the stop list and the stemmer. */
export interface TermFilterDeclaration<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  prepare(setting: Setting<P>): TermFilter;
}

/** A filter as an index records it: in the notation, with the hash of its plug-in. */
export interface TermFilterRecord {
  name: string;
  hash: string;
}

/** There are no built-in term filters. Loading a plug-in adds its filters to this list. */
export const termFilters: readonly (TermFilterDeclaration & { hash: string; firstHash?: string })[] = [];

export function recordTermFilter(notation: string): TermFilterRecord {
  const call = parseCall(notation);
  const declaration = findNamed('term filter', termFilters, call.name);
  if (call.cutoff !== undefined) throw new InputError(`${declaration.name} takes no cut-off`);
  return { name: formatSetting(declaration, resolveSetting(declaration, call)), hash: declaration.hash };
}

/**
 * Opens a filter that an index records. It throws if the plug-in is missing, or has changed since the index was built.
 */
export function openTermFilter({ name, hash }: TermFilterRecord): TermFilter {
  const call = parseCall(name);
  const declaration = termFilters.find((each) => sameName(each.name, call.name));
  const built = `the index was built with the term filter ${name}`;
  if (!declaration) throw new InputError(`${built}. Load its plug-in with --plugin FILE.`);
  if (declaration.hash !== hash && declaration.firstHash !== hash)
    throw new InputError(`${built}, whose plug-in has changed since. Restore the plug-in, or index again.`);
  return declaration.prepare(resolveSetting(declaration, call));
}
