// Loads the Snowball stemmers. Only an analyser that needs one imports this file.
import { pathToFileURL } from 'node:url';
import { packageFile } from '../base/installation.ts';

/** A language's stemmer from Snowball 3.1, which the build copies to dist/snowball. */
export async function loadSnowball(language: string): Promise<(word: string) => string> {
  const library: Record<string, (word: string) => string> = await import(
    pathToFileURL(packageFile('dist/snowball/index.js')).href
  );
  const stem = library[language];
  // Some stemmers reduce a word that is only an affix to the empty string, and a term cannot be empty.
  return (word) => stem(word) || word;
}
