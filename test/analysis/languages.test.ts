import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Analyser } from '../../src/analysis/analyser.ts';
import { resolveAnalyser } from '../../src/analysis/settings.ts';
import { stemmers } from '../../src/analysis/stemmers.ts';
import { readStopwords, STOP_LIST_NAMES } from '../../src/analysis/stopwords.ts';

const open = (settings = {}) => Analyser.open({ tokeniser: 'unicode', stemmer: 'none', stopwords: [], ...settings });
const termsOf = async (text, settings) => (await open(settings)).terms(text).join(' ');

// Indexes hold these terms. If a new version of a library changes one, old indexes stop matching their queries.
describe("Snowball's stems, as PyStemmer 3.1 gives them", () => {
  const STEMS = [
    ['arabic', 'المكتبات والمعلمون', 'مكتب والمعلم'],
    ['armenian', 'գրքերը', 'գրքերը'],
    ['basque', 'liburuetan', 'liburu'],
    ['catalan', 'biblioteques', 'bibliot'],
    ['czech', 'knihovnami', 'knihovn'],
    ['danish', 'bibliotekerne', 'bibliotek'],
    ['dutch', 'bibliotheken', 'bibliotheek'],
    ['english', 'generously skies', 'generous sky'],
    ['esperanto', 'bibliotekojn', 'bibliotek'],
    ['estonian', 'raamatutega', 'raama'],
    ['finnish', 'kirjastoissa', 'kirjasto'],
    ['french', 'bibliothèques continuées', 'bibliothequ continu'],
    ['german', 'häusern büchereien', 'haus bucherei'],
    ['greek', 'βιβλιοθήκες', 'βιβλιοθηκ'],
    ['hindi', 'लड़कियों', 'लड़क'],
    ['hungarian', 'könyvtárakban', 'könyvtár'],
    ['indonesian', 'membacakan', 'baca'],
    ['irish', 'bhfocal', 'focal'],
    ['italian', 'biblioteche', 'bibliotec'],
    ['lithuanian', 'bibliotekose', 'bibliotek'],
    ['nepali', 'किताबहरू', 'किताब'],
    ['norwegian', 'bibliotekene', 'bibliotek'],
    ['persian', 'کتابها', 'کتاب'],
    ['polish', 'bibliotekami', 'bibliotek'],
    ['portuguese', 'informações', 'inform'],
    ['romanian', 'bibliotecilor', 'bibliotec'],
    ['russian', 'библиотеками книгах', 'библиотек книг'],
    ['serbian', 'bibliotekama', 'bibliotek'],
    ['sesotho', 'dibukeng', 'dibuk'],
    ['spanish', 'bibliotecas corriendo', 'bibliotec corr'],
    ['swedish', 'flickorna', 'flick'],
    ['tamil', 'புத்தகங்கள்', 'புத்தகம்'],
    ['turkish', 'kitaplarımız', 'kitap'],
    ['yiddish', 'ביכער', 'ביכ'],
  ];

  test.each(STEMS)('%s', async (stemmer, words, stems) => expect(await termsOf(words, { stemmer })).toBe(stems));

  test('the list is complete', () => {
    expect(stemmers.map(({ name }) => name)).toEqual([
      'porter',
      'weak',
      'trv2',
      'trv2Weak',
      'none',
      ...STEMS.map(([name]) => name),
    ]);
  });
});

test('a word that is all affix stays whole', async () => {
  expect(await termsOf('ـــ', { stemmer: 'arabic' })).toBe('ـــ');
});

test('the named stop lists do not change', async () => {
  const lists = await Promise.all(STOP_LIST_NAMES.slice(3).map((name) => readStopwords(name, () => {})));
  expect(createHash('sha256').update(JSON.stringify(lists)).digest('hex').slice(0, 12)).toBe('2b23a1865b1d');
});

test('French loses its articles and elisions, however its accents were typed', async () => {
  const settings = await resolveAnalyser({ stemmer: 'French', stopwords: 'FRENCH' }, undefined, expect.fail);
  expect(await termsOf('L’été des bibliothèques qu’il a continuées'.normalize('NFD'), settings)).toBe(
    'bibliothequ continu',
  );
});

test.each([
  [{ stemmer: 'frensh' }, 'Did you mean "french"?'],
  [{ stopwords: 'frensh' }, 'Did you mean "french"?'],
  [{ stemmer: 'chinese' }, 'no stemmer for chinese. Use --stemmer none.'],
  [{ stopwords: 'tamil' }, 'Give a file, or --stopwords none.'],
  [{ stemmer: 'french' }, 'the stop list is the English one'],
  [{ stemmer: 'french', stopwords: 'none', tokeniser: 'terrier' }, 'Use terrierUTF or unicode'],
])('%j is refused or warned of', (choices, message) =>
  expect(resolveAnalyser(choices, undefined, expect.fail)).rejects.toThrow(message),
);

describe('scripts without spaces', () => {
  test.each([
    ['多伦多大学，于1827年UofT建校', '多伦 伦多 多大 大学 于 1827 年 uoft 建校'],
    ['東京のｺｰﾋｰ 人々 𠮷野家', '東京 京の のコ コー ーヒ ヒー 人々 𠮷野 野家'],
    ['도서관에서 책'.normalize('NFD'), '도서 서관 관에 에서 책'],
    ['ห้องสมุด๒๕', 'ห้อ อง งส สมุ มุด ๒๕'],
  ])('%s', async (text, terms) => expect(await termsOf(text)).toBe(terms));

  test('a run of any length is kept, unless bigrams are off', async () => {
    const text = '大学图书馆'.repeat(20_000);
    const { terms, dropped } = (await open()).analyse(text);
    expect([terms.length, dropped, new Set(terms).size]).toEqual([99_999, 0, 5]);
    const whole = await open({ tokeniser: 'unicode(bigrams=false)' });
    expect(whole.analyse(`${text} 图书馆`)).toEqual({ terms: ['图书馆'], dropped: 1 });
  });
});

test.each([
  ['Café Straße Łódź İSTANBUL Tiếng', 'cafe strasse lodz istanbul tieng'],
  ['Οδός ёлка мой за́мок', 'οδοσ елка мой замок'],
  ['ٱلْكِتَـٰبُ إِلَى مَدْرَسَةٍ שָׁלוֹם', 'الكتب الي مدرسه שלום'],
  ['हिन्दी कुल がっ น้อ 한글', 'हिन्दी कुल がっ น้อ 한글'],
])('folding the accents of %s', async (text, terms) => {
  expect(await termsOf(text, { tokeniser: 'unicode(foldAccents=true)' })).toBe(terms);
});

test.each(['unicode', 'unicode(foldAccents=true)'])(
  '%s gives no empty term, and ignores composition',
  async (tokeniser) => {
    const analyser = await open({ tokeniser });
    const text = fc.string({ unit: fc.constantFrom(...' aÉİßΣйأـَ¼が한本ำ้ก\u0301\u200c'), maxLength: 12 });
    const property = fc.property(text, (each) => {
      expect(analyser.terms(each)).not.toContain('');
      expect(analyser.terms(each.normalize('NFD'))).toEqual(analyser.terms(each));
    });
    fc.assert(property, { numRuns: 500 });
  },
);
