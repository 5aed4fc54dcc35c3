// Lists the tokenisers, and makes one from its name and parameters.
import { InputError } from '../base/errors.ts';
import { findNamed } from '../base/names.ts';
import { parseCall } from '../notation/call.ts';
import { formatSetting, resolveSetting } from '../notation/parameters.ts';
import { lucene } from './tokenisers/lucene.ts';
import { terrier, terrierUtf } from './tokenisers/terrier.ts';
import type { Tokeniser, TokeniserDeclaration } from './tokenisers/tokeniser.ts';
import { unicode } from './tokenisers/unicode.ts';
import { verbatim } from './tokenisers/verbatim.ts';

export { MAX_TERM_BYTES, type Tokeniser } from './tokenisers/tokeniser.ts';

export const tokenisers: readonly TokeniserDeclaration[] = [unicode, terrier, terrierUtf, lucene, verbatim];

/**
 * Makes a tokeniser from notation such as `terrier(maxLength=30)`. Its `name` is the shortest form of that notation.
 */
export function makeTokeniser(notation: string): Tokeniser & { name: string } {
  const call = parseCall(notation);
  const declaration = findNamed('tokeniser', tokenisers, call.name);
  if (call.cutoff !== undefined) throw new InputError(`a tokeniser takes no cut-off. Leave out @${call.cutoff}.`);
  const setting = resolveSetting(declaration, call);
  return { ...declaration.make(setting), name: formatSetting(declaration, setting) };
}
