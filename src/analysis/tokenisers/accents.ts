// Removes accents and other optional marks, for the unicode tokeniser's foldAccents parameter.
import { lazyPattern } from './tokeniser.ts';

/**
 * Marks that writers often omit: the accents of Latin, Greek and Cyrillic, Hebrew points, and Arabic vowels, hamza and
 * Quranic signs. The marks of Indic scripts, Thai and kana are part of the spelling, and are kept.
 */
const optionalMarks = lazyPattern(String.raw`[\u0300-\u036f]|(?=\p{M})[\u0590-\u06ff\u08a0-\u08ff]`, 'gu');
const TATWEEL = '\u0640';
/** These are separate letters of Cyrillic alphabets, although Unicode decomposes each into a letter and an accent. */
const CYRILLIC_LETTERS = /([йїўѓќ])/;

/** Letters that have no Unicode decomposition, each with the plain letters that people type in its place. */
const PLAIN_LETTERS = new Map(
  'ß:ss æ:ae œ:oe ø:o đ:d ð:d þ:th ł:l ħ:h ı:i ς:σ ٱ:ا ى:ي ة:ه'.split(' ').map((pair) => [pair[0], pair.slice(2)]),
);
const SPECIAL_LETTER = new RegExp(`[${[...PLAIN_LETTERS.keys()].join('')}]`, 'g');

/** The word must already be in lower case and in Unicode normal form. */
export function foldAccents(word: string): string {
  return word
    .split(CYRILLIC_LETTERS)
    .map((part, i) => (i % 2 === 1 ? part : part.normalize('NFD').replace(optionalMarks(), '')))
    .join('')
    .replaceAll(TATWEEL, '')
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS.get(letter) ?? letter)
    .normalize('NFC');
}
