// The pattern of vowels and consonants on which Porter's rules depend.

/** Writes each vowel as v and each consonant as c. A y that follows a consonant is a vowel. */
export function shape(word: string): string {
  let letters = '';
  for (const letter of word)
    letters += 'aeiou'.includes(letter) || (letter === 'y' && letters.endsWith('c')) ? 'v' : 'c';
  return letters;
}

/** Porter's repairs to a stem that has lost -ed or -ing: "hop" becomes "hope", and "hopp" becomes "hop". */
export function mendStem(stem: string): string {
  const letters = shape(stem);
  if (/(?:at|bl|iz)$/.test(stem)) return `${stem}e`;
  if (letters.endsWith('c') && /(.)\1$/.test(stem)) return /[lsz]$/.test(stem) ? stem : stem.slice(0, -1);
  return /^c+vc$/.test(letters) && !/[wxy]$/.test(stem) ? `${stem}e` : stem;
}
