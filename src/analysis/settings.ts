// Turns the user's analysis options into the complete settings that an index stores.
import type { Warn } from '../base/errors.ts';
import type { AnalyserSettings } from './analyser.ts';
import { ANSERINI_ANALYSER, type Preset } from './presets.ts';
import { findStemmer } from './stemmers.ts';
import { readStopwords, STOP_LIST_NAMES } from './stopwords.ts';
import { recordTermFilter } from './term-filters.ts';
import { makeTokeniser } from './tokenisers.ts';

export interface AnalyserChoices {
  /** Supplies the choices below that are left out. */
  preset?: Preset;
  /** In the notation: `terrier(maxLength=30,lowercase=false)`. */
  tokeniser?: string;
  stemmer?: string;
  /** A language, "none" or a file, or several of them, which are joined. */
  stopwords?: string | readonly string[];
  /** Stem each word before it is looked up in the stop list. */
  stemFirst?: boolean;
  /** Words that are neither stopped nor stemmed. */
  keepWords?: readonly string[];
  /** Plug-ins' term filters, in the notation. */
  termFilter?: readonly string[];
}

/** Leaves every word as it is. */
export const VERBATIM: AnalyserSettings = { tokeniser: 'verbatim', stemmer: 'none', stopwords: [] };

/**
 * Checks the user's choices and reads the stop lists. A choice that is left out comes from `existing`, or is the
 * default.
 */
export async function resolveAnalyser(
  given: AnalyserChoices,
  existing: AnalyserSettings | undefined,
  warn: Warn,
): Promise<AnalyserSettings> {
  const choices = withPreset(given);
  const tokeniser = makeTokeniser(choices.tokeniser ?? existing?.tokeniser ?? 'unicode').name;
  if (!existing && tokeniser === VERBATIM.tokeniser) return resolveAnalyser(choices, VERBATIM, warn);
  const stemmer = findStemmer(choices.stemmer ?? existing?.stemmer ?? 'porter').name;
  const lists = [choices.stopwords ?? []].flat();
  const stopwords =
    lists.length === 0 && existing ? existing.stopwords : await joinLists(lists.length > 0 ? lists : ['english'], warn);
  if (!existing && !['porter', 'weak', 'trv2', 'trv2Weak', 'none', 'english'].includes(stemmer)) {
    const own = STOP_LIST_NAMES.includes(stemmer) ? stemmer : 'FILE';
    if (lists.length === 0)
      warn(`the stop list is the English one. For ${stemmer}, add --stopwords ${own} or --stopwords none.`);
    if (/^terrier(\(|$)/.test(tokeniser))
      warn('the tokeniser terrier cuts words at every letter outside ASCII. Use terrierUTF or unicode.');
  }
  const stemFirst = choices.stemFirst || existing?.stemFirst;
  const termFilter = choices.termFilter?.length ? choices.termFilter.map(recordTermFilter) : existing?.termFilter;
  const keepWords = choices.keepWords?.length ? [...new Set(choices.keepWords)].sort() : existing?.keepWords;
  const optional = {
    ...(stemFirst && { stemFirst }),
    ...(keepWords && { keepWords }),
    ...(termFilter && { termFilter }),
  };
  return { tokeniser, stemmer, stopwords, ...optional };
}

function withPreset(choices: AnalyserChoices): AnalyserChoices {
  if (choices.preset !== 'anserini') return choices;
  const { tokeniser = ANSERINI_ANALYSER.tokeniser, stemmer = ANSERINI_ANALYSER.stemmer, stopwords } = choices;
  return { ...choices, tokeniser, stemmer, stopwords: stopwords?.length ? stopwords : ANSERINI_ANALYSER.stopwords };
}

async function joinLists(names: readonly string[], warn: Warn): Promise<string[]> {
  const lists: string[][] = [];
  for (const name of names) lists.push(await readStopwords(name, warn));
  return [...new Set(lists.flat())].sort();
}
