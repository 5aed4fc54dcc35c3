// Reads stop lists: whippet's and Lucene's English lists, the stopword package's lists for other languages, and users' files.
import { existsSync } from 'node:fs';
import { InputError, type Warn } from '../base/errors.ts';
import { packageFile } from '../base/installation.ts';
import { didYouMean, sameName } from '../base/names.ts';
import { quoted } from '../base/phrases.ts';
import { readText } from '../formats/input/read.ts';
import { languages } from './languages.ts';
import { LUCENE_STOPWORDS } from './presets.ts';

/** What `readStopwords` takes in place of a file. */
export const STOP_LIST_NAMES: readonly string[] = [
  'english',
  'lucene',
  'none',
  ...languages.flatMap(({ name, stopList }) => (stopList ? name : [])),
];

/** The words of a stop list: a language, "lucene", "none" or a file. */
export async function readStopwords(name: string, warn: Warn): Promise<string[]> {
  if (sameName(name, 'none')) return [];
  if (sameName(name, 'english')) return readList(packageFile('share/stopwords/english.txt'), warn);
  if (sameName(name, 'lucene')) return [...LUCENE_STOPWORDS];
  const language = languages.find((each) => sameName(each.name, name));
  if (language?.stopList) return libraryList(language.stopList);
  if (/^[a-z]+$/i.test(name) && !existsSync(name)) {
    const way = (!language && didYouMean(name, STOP_LIST_NAMES)) || ' Give a file, or --stopwords none.';
    throw new InputError(`there is no stop list ${quoted(name)}, and no file of that name.${way}`);
  }
  return readList(name, warn);
}

/** Words are separated by white space, commas, semicolons or the punctuation of JSON. # and | start comments. */
async function readList(file: string, warn: Warn): Promise<string[]> {
  const text = (await readText(file, warn)).normalize('NFC').replace(/[#|].*/g, '');
  const words = text.split(/[\s,;"“”[\]]+/).flatMap((word) => word.replace(/^['‘](.+)['’]$/, '$1') || []);
  if (words.length === 0)
    throw new InputError('this stop list holds no word. To keep every word, use --stopwords none.', { file });
  return [...new Set(words)].sort();
}

async function libraryList(key: string): Promise<string[]> {
  const { default: lists } = await import('stopword');
  const words = (lists as unknown as Record<string, string[]>)[key];
  return [...new Set(words.map((word) => word.trim()))].sort();
}
