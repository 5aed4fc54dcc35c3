// The stemmer of Terrier 2, which later versions keep as TRv2PorterStemmer. It differs from Porter's in three rules: a
// word of three letters keeps its -s, -ed and -ing need a consonant before them, and -tion and -sion go whole.
import { mendStem, shape } from './word-shape.ts';

/** Each rule is a suffix and its replacement. Only the first suffix that a word ends in is tried. */
const rulesOf = (text: string) => text.split(' ').map((rule) => rule.split(':'));
const STEP_2 = rulesOf(
  'ational:ate tional:tion enci:ence anci:ance izer:ize bli:ble alli:al entli:ent eli:e ousli:ous ization:ize ation:ate ator:ate alism:al iveness:ive fulness:ful ousness:ous aliti:al iviti:ive biliti:ble logi:log',
);
const STEP_3 = rulesOf('icate:ic ative alize:al iciti:ic ical:ic ful ness');
const STEP_4 = rulesOf('al ance ence er ic able ible ant ement ment ent tion sion ou ism ate iti ous ive ize');

/** Porter's m: how many times a consonant follows a vowel. */
const measure = (stem: string) => shape(stem).split('vc').length - 1;

export function trv2WeakPorter(word: string): string {
  if (word.length < 3) return word;
  const stem = withoutTense(word.length > 3 ? word.replace(/(ss|i)es$|([^s])s$/, '$1$2') : word);
  return stem.endsWith('y') && shape(stem.slice(0, -1)).includes('v') ? `${stem.slice(0, -1)}i` : stem;
}

export function trv2Porter(word: string): string {
  if (word.length < 3) return word;
  let stem = replaceSuffix(replaceSuffix(replaceSuffix(trv2WeakPorter(word), STEP_2, 1), STEP_3, 1), STEP_4, 2);
  const rest = stem.slice(0, -1);
  const isShort = shape(rest).endsWith('cvc') && !/[wxy]$/.test(rest);
  if (stem.endsWith('e') && measure(stem) > (isShort ? 1 : 0)) stem = rest;
  return stem.endsWith('ll') && measure(stem) > 1 ? stem.slice(0, -1) : stem;
}

function withoutTense(word: string): string {
  if (word.endsWith('eed')) return measure(word.slice(0, -3)) > 0 ? word.slice(0, -1) : word;
  const stem = word.replace(/(?:ed|ing)$/, '');
  return stem !== word && /vc|cv/.test(shape(stem)) ? mendStem(stem) : word;
}

function replaceSuffix(word: string, rules: readonly string[][], leastMeasure: number): string {
  const [suffix, replacement = ''] = rules.find(([each]) => word.endsWith(each)) ?? [];
  if (suffix === undefined) return word;
  const stem = word.slice(0, -suffix.length);
  return measure(stem) >= leastMeasure ? stem + replacement : word;
}
