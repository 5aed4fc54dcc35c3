// Terrier 5's queries in whippet's own commands. test/terrier/recorded.test.ts compares their scores with Terrier's.
import { beforeAll, expect, test } from 'vitest';
import { inCheckout } from '../../scripts/peers/cases.mjs';
import { Index } from '../../src/index/read/reader.ts';
import { explain } from '../../src/search/explain/explain.ts';
import { phraseStarts, windowCount } from '../../src/search/matching/position-counts.ts';
import { openRanker } from '../../src/search/ranker.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed } from '../support/whippet.ts';

const folder = scratchFolder().path('index');
let index: Index;

beforeAll(async () => {
  succeed(['index', inCheckout('share/sample/documents.trec'), '-i', folder, '--positions', '--fields', 'title,text']);
  index = await Index.open(folder);
});

function rank(text, settings = {}, warnings = []) {
  const ranker = openRanker(index, { model: 'DPH', depth: 1000, querySyntax: 'matchop', ...settings });
  const { documents, scores } = ranker.rank(text, (message) => warnings.push(message));
  return [...documents].map((document, i) => [index.docno(document), scores[i]]);
}

test('phrases and windows are counted as by trying every start, in every text of six tokens', () => {
  for (let code = 0; code < 729; code++) {
    const text = [...code.toString(3).padStart(6, '0')];
    for (const words of ['01', '00', '012', '010']) {
      const positions = [...words].map((word) => Uint32Array.from([...text.keys()].filter((at) => text[at] === word)));
      expect([...phraseStarts(positions)]).toEqual(
        [...text.keys()].filter((at) => text.join('').startsWith(words, at)),
      );
      const times = (tokens, word) => [...tokens].filter((token) => token === word).length;
      const holdsAll = (start) =>
        [...words].every((word) => times(text.slice(Math.max(0, start), start + 3), word) >= times(words, word));
      const rarest = positions.reduce((best, own) => (own.length < best.length ? own : best));
      expect(windowCount(positions, 3)).toBe(rarest.filter((at) => [at - 2, at - 1, at].some(holdsAll)).length);
    }
  }
});

test('TerrierSDM is the query that PyTerrier writes', () => {
  const parts = ['#1(dry stone)', '#1(stone walls)', '#uw8(dry stone)', '#uw8(stone walls)', '#uw12(dry stone walls)'];
  const written = parts.map((part) => `#combine:0=0.1:wmodel=org.terrier.matching.models.dependence.pBiL(${part})`);
  const rewritten = rank('dry stone walls', { querySyntax: 'terrier5-plain', rewrite: ['TerrierSDM'] });
  expect(rewritten).toEqual(rank(`dry stone walls ${written.join(' ')}`));
  expect(rewritten).not.toEqual(rank('dry stone walls'));
});

test('terms that are analysed already are not stemmed again', () => {
  const expected = rank('cheese ripening');
  expect(expected).not.toEqual([]);
  expect(rank('chees ripen', { querySyntax: 'matchop-analysed' })).toEqual(expected);
  expect(rank('applypipeline:off chees^0.5 ripen^0.5', { querySyntax: 'terrier5' })).toEqual(expected);
  expect(rank('cheese', { querySyntax: 'matchop-analysed' })).toEqual([]);
});

test.each(['auto', 'maxscore', 'taat'])('two words with one stem keep their own weights under %s', (strategy) => {
  const settings = { model: 'Tf(weighted=true)', querySyntax: 'terrier5', strategy };
  const once = rank('swarm', settings);
  expect(rank('swarms zzyzx swarm^2', settings)).toEqual(once.map(([docno, tf]) => [docno, 1.5 * tf]));
});

test('an explanation adds up to the score, with a row for each word and pattern', async () => {
  const query = 'otter holt otters #1(otter holts) otter.title';
  const [[docno, score]] = rank(query);
  const explained = await explain(
    index,
    { model: 'DPH', depth: 10, querySyntax: 'matchop', query, docno },
    undefined,
    () => {},
  );
  expect(explained.terms.map(({ term }) => term)).toEqual(['otter', 'holt', 'otter', '#1(otter holt)', 'otter.title']);
  expect(explained.score).toBe(score);
});

test.each([
  ['PerFieldNormWeightingModel(PL,2,w.title=3,c.text=4)', 'PL2F(w.title=3,c.text=4)'],
  ['PerFieldNormWeightingModel(BM,B,c.title=0.4)', 'BM25F(b.title=0.4)'],
])('%s is %s', (composed, named) => {
  const [own, expected] = [composed, named].map((model) => rank('#combine:0=2(otter) river', { model }));
  expect(own.length).toBeGreaterThan(10);
  expect(own).toEqual(expected.map(([docno, score]) => [docno, expect.closeTo(score, 8)]));
});

test('a stop word in a phrase draws a warning', () => {
  const warnings = [];
  expect(rank('#1(foot of the hill)', {}, warnings)).toEqual([]);
  expect(warnings[0]).toContain('matches nothing, because it holds a stop word');
});

test.each([
  ['#1(otter holt', 'character 1: this operator is never closed'],
  ['otter #prefix(ot)', 'character 7: whippet reads #1, #uwN'],
  ['#combine:2=1(otter holt)', 'its parts 0 to 1'],
  ['#syn(#combine(otter))', 'cannot stand inside #syn'],
  ['#1(otter.title holt)', 'none of them can name a field'],
  ['otter.body', 'which the index lacks'],
  ['otter)', 'expected a word or an operator'],
  [`${'#syn('.repeat(17)}otter`, 'nest 16 deep'],
])('%s is refused', (text, message) => {
  expect(() => rank(text)).toThrow(message);
});
