// Finds where a token of Lucene's ends. A word is matched by a small automaton over the classes of its characters.
// Ideographs, scripts without spaces and emoji are rarer, and are matched by a regular expression.
import { CHARACTERS } from './word-break-classes.ts';

const CLASSES = [
  'other',
  'letter',
  'hebrew',
  'digit',
  'kana',
  'joiner',
  'betweenLetters',
  'betweenDigits',
  'betweenEither',
  'apostrophe',
  'quote',
  'trailing',
] as const;
type CharacterClass = (typeof CLASSES)[number];
const TRAILING = CLASSES.indexOf('trailing');

/** A word may end in `letter` and in any later state. */
const STATES = [
  'failed',
  'start',
  'onlyJoiners',
  'needsLetter',
  'needsDigit',
  'needsHebrew',
  'letter',
  'hebrew',
  'quotedHebrew',
  'digit',
  'kana',
  'joiner',
] as const;
type State = (typeof STATES)[number];
const [FAILED, START, FIRST_FINAL] = [STATES.indexOf('failed'), STATES.indexOf('start'), STATES.indexOf('letter')];

const ALPHANUMERIC = { letter: 'letter', hebrew: 'hebrew', digit: 'digit', joiner: 'joiner' } as const;
const AFTER_LETTER = { ...ALPHANUMERIC, betweenLetters: 'needsLetter', betweenEither: 'needsLetter' } as const;
const FIRST = { ...ALPHANUMERIC, kana: 'kana', joiner: 'onlyJoiners' } as const;

/** For each state, where each class of character leads. A trailing character, such as an accent, changes no state. */
const MOVES: Record<State, Partial<Record<CharacterClass, State>>> = {
  failed: {},
  start: FIRST,
  onlyJoiners: FIRST,
  needsLetter: { letter: 'letter', hebrew: 'letter' },
  needsDigit: { digit: 'digit' },
  needsHebrew: { hebrew: 'quotedHebrew' },
  letter: { ...AFTER_LETTER, apostrophe: 'needsLetter' },
  hebrew: { ...AFTER_LETTER, apostrophe: 'quotedHebrew', quote: 'needsHebrew' },
  quotedHebrew: ALPHANUMERIC,
  digit: { ...ALPHANUMERIC, betweenDigits: 'needsDigit', betweenEither: 'needsDigit', apostrophe: 'needsDigit' },
  kana: { kana: 'kana', joiner: 'joiner' },
  joiner: { ...ALPHANUMERIC, kana: 'kana' },
};

let automaton: { classes: Uint8Array; moves: Uint8Array } | undefined;
let symbols: RegExp[] | undefined;

/** The end of the longest word that starts at `start` and ends by `limit`, or `start` if there is none. */
export function wordEnd(text: string, start: number, limit: number): number {
  automaton ??= buildAutomaton();
  const { classes, moves } = automaton;
  let end = start;
  for (let at = start, state = START; at < limit && state !== FAILED; ) {
    const code = text.codePointAt(at) as number;
    at += code > 0xffff ? 2 : 1;
    if (classes[code] !== TRAILING || state === START) state = moves[state * CLASSES.length + classes[code]];
    if (state >= FIRST_FINAL) end = at;
  }
  return end;
}

/** Like `wordEnd`, for the tokens that are not words. */
export function symbolEnd(text: string, start: number, limit: number): number {
  // Of these tokens only a keycap starts in ASCII, and its second character does not.
  if (text.charCodeAt(start) < 0x80 && !(text.charCodeAt(start + 1) >= 0x80)) return start;
  symbols ??= buildSymbolPatterns();
  const window = text.slice(start, limit);
  return start + symbols.reduce((longest, pattern) => Math.max(longest, pattern.exec(window)?.[0].length ?? 0), 0);
}

function buildAutomaton() {
  const classes = new Uint8Array(0x110000);
  for (const [number, name] of CLASSES.entries())
    if (name !== 'other') for (const [first, last] of rangesOf(name)) classes.fill(number, first, last + 1);
  const moves = STATES.flatMap((state) => CLASSES.map((name) => STATES.indexOf(MOVES[state][name] ?? 'failed')));
  return { classes, moves: Uint8Array.from(moves) };
}

function buildSymbolPatterns(): RegExp[] {
  const trailing = `${setOf('trailing')}*`;
  // The selectors of text or emoji presentation do not trail an emoji as other marks do.
  const marks = `(?:(?![\\ufe0e\\ufe0f])${setOf('trailing')})*`;
  const pictograph = setOf('pictograph');
  const skinTone = '[\\u{1f3fb}-\\u{1f3ff}]';
  const tags = '[\\u{e0020}-\\u{e007e}]+\\u{e007f}';
  const head = `(?:${pictograph}${marks}\\ufe0f?|${skinTone}${marks})`;
  // A zero-width joiner is also a trailing mark, so it may have been taken as part of the emoji before it.
  const joined = `(?:\\u200d+|(?<=\\u200d))${head}`;
  return [
    `${setOf('ideograph')}${trailing}`,
    `(?:${setOf('unspaced')}${trailing})+`,
    `(?:\\u200d+(?=${pictograph}))?${head}(?:${tags}|(?:${joined})*)`,
    `[0-9#*]${marks}\\ufe0f?\\u20e3${marks}`,
    `(?:[\\u{1f1e6}-\\u{1f1ff}]${trailing}){2}`,
  ].map((source) => new RegExp(`^${source}`, 'u'));
}

function setOf(name: keyof typeof CHARACTERS): string {
  const ranges = rangesOf(name).map((range) => range.map((code) => `\\u{${code.toString(16)}}`).join('-'));
  return `[${ranges.join('')}]`;
}

function rangesOf(name: keyof typeof CHARACTERS): [first: number, last: number][] {
  return CHARACTERS[name].split(/\s+/).map((range) => {
    const [first, last = first] = range.split('-').map((code) => Number.parseInt(code, 16));
    return [first, last];
  });
}
