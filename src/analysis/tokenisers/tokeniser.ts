// Defines what a tokeniser is, with the limits and patterns that the tokenisers share.
import type { Declaration, ParameterSet, Setting } from '../../notation/parameters.ts';

/**
 * Cuts text into tokens. Unless `keepsPunctuation` or `splitsAtBlanksOnly` is set, no token holds an ASCII character
 * other than a letter or digit. The indexer relies on that.
 */
export interface Tokeniser {
  split(text: string): string[];
  /** The form in which a token is compared with stop words, stemmed and indexed. */
  normalise(token: string): string;
  /** Whether a token from `split` is dropped for its length or shape. */
  drops(token: string): boolean;
  /** Finishes the sentence "dropped 3 tokens ...". */
  dropRule: string;
  /** A word of the letters a to z is kept up to this length, unless it repeats a letter four times. */
  longest: number;
  /**
   * Its tokens may hold underscores, and any of . , : ; ' " # * before a letter, a digit or a character outside ASCII. They
   * may also end in an apostrophe that follows a character outside ASCII.
   */
  keepsPunctuation?: boolean;
  /** Its tokens may hold any character but a space, a tab, a line end or U+0000. */
  splitsAtBlanksOnly?: boolean;
}

export interface TokeniserDeclaration<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  make(setting: Setting<P>): Tokeniser;
}

export function defineTokeniser<const P extends ParameterSet>(declaration: TokeniserDeclaration<P>) {
  return declaration as unknown as TokeniserDeclaration;
}

/** The lexicon stores a term's length in one byte. */
export const MAX_TERM_BYTES = 255;

export const ASCII_WORD = /[A-Za-z0-9]+/g;

/**
 * A pattern built at its first use. Node looks up a literal's Unicode properties as it loads, which slows every start.
 */
export function lazyPattern(source: string, flags: string): () => RegExp {
  let pattern: RegExp | undefined;
  return () => {
    pattern ??= new RegExp(source, flags);
    return pattern;
  };
}

export function overflowsLexicon(term: string): boolean {
  return term.length * 3 > MAX_TERM_BYTES && Buffer.byteLength(term) > MAX_TERM_BYTES;
}
