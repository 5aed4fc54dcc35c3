// Decides which expansion a query gets, when controls such as `qe:on` stand inside it.
import { InputError } from '../../base/errors.ts';
import { parseCall } from '../../notation/call.ts';
import type { Query } from '../query/query.ts';
import type { Expansion } from './declaration.ts';
import { resolveExpansion } from './list.ts';

/** `chosen` is the search's own expansion. Without one, `qe:on` gives Terrier's default. */
export function expansionFor({ controls = {}, operands }: Query, chosen: Expansion | undefined): Expansion | undefined {
  const { expands = chosen !== undefined && !chosen.setting.onRequest, expansion: name } = controls;
  if (!expands) return undefined;
  // Only the queries of Terrier 5 have a list of operands.
  const usual = chosen ?? resolveExpansion(`Bo1(exemptQuery=${operands !== undefined})`);
  if (name === undefined) return usual;
  if (!('minDocuments' in usual.setting))
    throw new InputError(`the control qemodel:${name} cannot replace ${usual.name}, which has other parameters`);
  return resolveExpansion({ ...parseCall(usual.name), name });
}
