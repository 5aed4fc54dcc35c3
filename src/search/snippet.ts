// Chooses the passage of a document that shows the most query terms, and marks the words that match.
import type { Analyser } from '../analysis/analyser.ts';
import type { Query } from './query/query.ts';

/** The pieces of a snippet are plain text, and make the passage when they are joined. */
export interface SnippetPiece {
  text: string;
  match: boolean;
}

const WORDS_SHOWN = 40;
/** How many words are shown before the first match. */
const LEAD = 5;
const CHARACTERS_READ = 50_000;
const LONGEST_GAP = 20;
/** Scripts without spaces are cut into short runs, so that a snippet stays short. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{1,4}|[\p{L}\p{N}\p{M}]{1,40}/gu;

export function snippetMaker(analyser: Analyser, query: Query): (text: string) => SnippetPiece[] {
  const wanted = new Set([...query.terms.keys(), ...query.stems]);
  const known = new Map<string, string | undefined>();
  const termOf = (word: string) => {
    if (!known.has(word))
      known.set(
        word,
        analyser.terms(word).find((term) => wanted.has(term)),
      );
    return known.get(word);
  };
  return (whole) => {
    const text = whole.slice(0, CHARACTERS_READ).replace(/\s+/g, ' ').trim();
    const words = [...text.matchAll(WORD)];
    const terms = words.map(([word]) => termOf(word));
    const first = bestStart(terms);
    const shown = words.slice(first, first + WORDS_SHOWN);
    const pieces: SnippetPiece[] = [{ text: first > 0 ? '… ' : '', match: false }];
    const add = (part: string, match: boolean) => {
      const last = pieces[pieces.length - 1];
      if (last.match === match) last.text += part;
      else pieces.push({ text: part, match });
    };
    let end = first > 0 ? shown[0].index : 0;
    for (const [i, { 0: word, index }] of shown.entries()) {
      if (index > end) add(index - end > LONGEST_GAP ? ' … ' : text.slice(end, index), false);
      add(word, terms[first + i] !== undefined);
      end = index + word.length;
    }
    const isCut = first + shown.length < words.length || text.length - end > LONGEST_GAP;
    add(isCut ? ' …' : text.slice(end), false);
    return pieces.filter((piece) => piece.text !== '');
  };
}

/** The first word of the earliest passage that has the most different terms. */
function bestStart(terms: readonly (string | undefined)[]): number {
  let [best, most] = [0, 0];
  for (const [at, term] of terms.entries()) {
    if (term === undefined) continue;
    const start = Math.max(0, Math.min(at - LEAD, terms.length - WORDS_SHOWN));
    const different = new Set(terms.slice(start, start + WORDS_SHOWN).filter(Boolean)).size;
    if (different > most) [best, most] = [start, different];
  }
  return best;
}
