// Lists the stemmers. Porter's comes from the stemmer package, corrected where that differs from Terrier.
import { stemmer as libraryPorter } from 'stemmer';
import { InputError } from '../base/errors.ts';
import { findNamed, sameName } from '../base/names.ts';
import { languages } from './languages.ts';
import { trv2Porter, trv2WeakPorter } from './trv2-porter.ts';
import { mendStem, shape } from './word-shape.ts';

export interface Stemmer {
  name: string;
  about: string;
  stem(word: string): string;
  /** Where given, a word of the letters a to z that ends in none of these is its own stem. */
  endings?: readonly string[];
}

const PRIVATE_USE = 0xe000;
const STEP_1 = ['s', 'ed', 'ing'];
const LATER_STEPS = 'y e ll al ful er tor ic ant ent ion ou ism nci bli lli tli eli sli iti ogi'.split(' ');

/**
 * Words that are only a suffix. The library's patterns need a letter before a suffix, but Porter's own program does
 * not.
 */
const WHOLE_WORD_SUFFIXES = new Map([
  ['ies', 'i'],
  ['sses', 'ss'],
  ['eed', 'eed'],
  ['eeds', 'eed'],
]);

const porter: Stemmer = {
  name: 'porter',
  about: "Porter's revised algorithm, as in Terrier",
  stem: (word) => (word === word.toLowerCase() ? fullPorter(word) : keepingCapitals(word)),
  endings: [...STEP_1, ...LATER_STEPS],
};

const weak: Stemmer = {
  name: 'weak',
  about: "Porter's steps 1a and 1b only: plurals, -ed and -ing",
  stem: weakPorter,
  endings: STEP_1,
};

const none: Stemmer = { name: 'none', about: 'words stay as they are', stem: (word) => word, endings: [] };

/** Snowball's stemmers have no `stem` until they are loaded. */
export const stemmers: readonly (Stemmer | Pick<Stemmer, 'name' | 'about'>)[] = [
  porter,
  weak,
  { name: 'trv2', about: "Terrier 2's variant of Porter's algorithm", stem: trv2Porter },
  { name: 'trv2Weak', about: 'the first step of trv2 only', stem: trv2WeakPorter },
  none,
  ...languages.flatMap(({ name, stemmed }) => (stemmed ? { name, about: "Snowball's stemmer for the language" } : [])),
];

export function findStemmer(name: string): (typeof stemmers)[number] {
  const unstemmed = languages.find((each) => !each.stemmed && sameName(each.name, name));
  if (unstemmed) throw new InputError(`there is no stemmer for ${unstemmed.name}. Use --stemmer none.`);
  return findNamed('stemmer', stemmers, name);
}

export async function loadStemmer(name: string): Promise<Stemmer> {
  const found = findStemmer(name);
  if ('stem' in found) return found;
  const { loadSnowball } = await import('./snowball.ts');
  return { ...found, stem: await loadSnowball(found.name) };
}

function fullPorter(word: string): string {
  return WHOLE_WORD_SUFFIXES.get(word) ?? libraryPorter(/yy(?:ed|ing)s?$/.test(word) ? weakPorter(word) : word);
}

/**
 * Terrier treats a capital as a consonant that is in no suffix. The library would convert it to lower case, so it is
 * replaced with a private-use character while the word is stemmed.
 */
function keepingCapitals(word: string): string {
  const hidden = word.replace(/[^a-z]/g, (letter) => String.fromCharCode(PRIVATE_USE + word.indexOf(letter)));
  return fullPorter(hidden).replace(/[^a-z]/g, (standIn) => word[standIn.charCodeAt(0) - PRIVATE_USE]);
}

function weakPorter(word: string): string {
  if (word.length < 3) return word;
  const singular = word.replace(/(ss|i)es$|([^s])s$/, '$1$2');
  if (singular.endsWith('eed')) return shape(singular.slice(0, -3)).includes('vc') ? singular.slice(0, -1) : singular;
  const stem = singular.replace(/(?:ed|ing)$/, '');
  return stem !== singular && shape(stem).includes('v') ? mendStem(stem) : singular;
}
