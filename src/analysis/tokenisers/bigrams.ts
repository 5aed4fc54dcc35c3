// Splits text in scripts that put no spaces between words into overlapping pairs of characters.
import { lazyPattern } from './tokeniser.ts';

/**
 * The blocks of Thai, Lao, Myanmar, Khmer, Hangul, kana, Bopomofo and Han, less their digits. Only letters, digits and
 * marks are tested. Ranges, unlike script properties, are the same in every version of Node.
 */
const PAIRED =
  /[\u0e01-\u0e4f\u0e81-\u0ecf\u0edc-\u0edf\u1000-\u103f\u1050-\u108f\u1100-\u11ff\u1780-\u17dd\u3005-\u31ff\u3400-\u9fff\uac00-\ud7ff\uf900-\ufaff\u{1aff0}-\u{1b16f}\u{20000}-\u{3ffff}]/u;
const mark = lazyPattern(String.raw`\p{M}`, 'u');

/**
 * Adds a word to `tokens`, with each run of a script that does not space its words as overlapping pairs of characters.
 * A character keeps its marks, and one that stands alone is a token.
 */
export function addWithBigrams(tokens: string[], word: string): void {
  if (!PAIRED.test(word)) {
    tokens.push(word);
    return;
  }
  let runStart = 0;
  let previous = 0;
  let pairing = false;
  let paired = false;
  const endRun = (end: number) => {
    if (end > runStart && !paired) tokens.push(word.slice(runStart, end));
    [runStart, paired] = [end, false];
  };
  for (let at = 0; at < word.length; ) {
    const end = characterEnd(word, at);
    const pairs = PAIRED.test(word.slice(at, codePointEnd(word, at)));
    if (pairs !== pairing) endRun(at);
    else if (pairs) {
      tokens.push(word.slice(previous, end));
      paired = true;
    }
    pairing = pairs;
    previous = at;
    at = end;
  }
  endRun(word.length);
}

function characterEnd(word: string, at: number): number {
  let end = codePointEnd(word, at);
  while (end < word.length && mark().test(word.slice(end, codePointEnd(word, end)))) end = codePointEnd(word, end);
  return end;
}

function codePointEnd(word: string, at: number): number {
  return at + ((word.charCodeAt(at) & 0xfc00) === 0xd800 ? 2 : 1);
}
