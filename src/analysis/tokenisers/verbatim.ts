// A tokeniser that splits only at white space.
import { defineTokeniser, MAX_TERM_BYTES, overflowsLexicon } from './tokeniser.ts';

/** For queries to an index whose terms were made elsewhere. It cannot index text. */
export const verbatim = defineTokeniser({
  name: 'verbatim',
  about: 'splits at white space and changes nothing, for term vectors and CIFF',
  parameters: {},
  make: () => ({
    split: (text) => text.match(/[^ \t\r\n]+/g) ?? [],
    normalise: (token) => token,
    drops: overflowsLexicon,
    dropRule: `of over ${MAX_TERM_BYTES} bytes`,
    longest: 0,
    queriesOnly: true,
  }),
});
