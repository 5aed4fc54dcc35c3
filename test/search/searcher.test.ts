import { beforeAll, describe, expect, test } from 'vitest';
import { resolveModel } from '../../src/models/list.ts';
import { Searcher } from '../../src/search/matching/searcher.ts';
import { strategies } from '../../src/search/matching/strategies.ts';
import { countTerms, lookUpTerms } from '../../src/search/query/query.ts';
import { roundScore } from '../../src/search/ranking.ts';
import { indexDocuments, randomQuery, seeded, variedDocuments } from '../support/collections.ts';
import { asPairs, inRunOrder, plainSearch } from '../support/oracle.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const invented = (name, declaration) => ({ name, setting: {}, declaration: { monotone: () => true, ...declaration } });
const MODELS = [
  ...['BM25', 'BM25(k1=0,b=0)', 'BM25(idf=terrier)', 'TF_IDF(b=1)', 'InL2(c=7)', 'PL2', 'DPH'].map(resolveModel),
  invented('all ties', { weigh: () => () => 1 }),
  invented('monotone but partly negative', {
    weigh: (_, term) => (tf, length) => tf / length - 1 / term.documents ** 0.2,
  }),
  invented('with a part for length', {
    weigh: (_, term) => (tf) => Math.log(1 + (tf * 1000) / term.frequency),
    lengthPart: (_, terms) => (length) => -terms.length * Math.log(length + 50),
  }),
];
const search = (index, words, model, depth, strategy = undefined) =>
  Searcher.of(index).search(lookUpTerms(index, countTerms(words)), model, depth, strategy);

describe('on several windows and segments', () => {
  const documents = variedDocuments(4, 45_000, {
    vocabulary: 2000,
    length: 6,
    huge: true,
    prefix: 'a-long-shared-prefix-',
  });
  const plain = plainSearch(documents);
  let index;
  beforeAll(async () => {
    const options = { index: scratch.fresh('index'), append: true, fields: ['title'] };
    await indexDocuments(scratch, documents.slice(0, 40_000), options);
    index = await indexDocuments(scratch, documents.slice(40_000), options);
  });

  test.each(MODELS)('$name equals the plain search', (model) => {
    const random = seeded(MODELS.indexOf(model));
    for (let i = 0; i < 6; i++) {
      const words = randomQuery(random, 2000);
      const expected = plain(words, model);
      for (const depth of [1, 10, 1000]) {
        const best = expected.slice(0, depth).join('\n');
        for (const strategy of strategies) {
          const found = asPairs(index, search(index, words, model, depth, strategy));
          expect(found.join('\n'), `${strategy.name} ${words}`).toBe(best);
        }
      }
    }
  });

  test('each strategy that prunes scores fewer documents, and block bounds help WAND', () => {
    const words = ['w1', 'w2', 'w300', 'w400'];
    const scored = Object.fromEntries(
      strategies.map((strategy) => {
        const before = Searcher.of(index).counts.documentsScored;
        search(index, words, MODELS[0], 10, strategy);
        return [strategy.name, Searcher.of(index).counts.documentsScored - before];
      }),
    );
    const matches = plain(words, MODELS[0]).length;
    expect([scored.daat, scored.taat]).toEqual([matches, matches]);
    expect(Math.max(scored.maxscore, scored.wand)).toBeLessThan(matches / 2);
    expect(scored.bmw).toBeLessThan(scored.wand);
  });

  test('documents scored elsewhere are ranked in the same order, however many tie', () => {
    const random = seeded(5);
    const scores = Float64Array.from(documents, () => Math.floor(random() * 3) / 7 - 0.1);
    const expected = inRunOrder(documents.map(({ docno }, i) => [docno, roundScore(scores[i])]));
    for (const depth of [3, 20_000, 1e9]) {
      const ranking = Searcher.of(index).rank({ documents: Uint32Array.from(documents.keys()), scores }, depth);
      expect(asPairs(index, ranking).join('\n')).toBe(expected.slice(0, depth).join('\n'));
    }
  });

  test('a score that is not finite is refused, and the next search is sound', () => {
    const broken = invented('Broken', { monotone: undefined, weigh: () => (tf) => (tf > 1 ? Number.NaN : 1) });
    expect(() => search(index, ['w1'], broken, 10)).toThrow('Broken gives NaN for "w1"');
    expect(asPairs(index, search(index, ['w1'], MODELS[0], 10))).toEqual(plain(['w1'], MODELS[0]).slice(0, 10));
  });

  test('lines hold ten decimals, which keep neighbouring scores apart', () => {
    const random = seeded(6);
    const sizes = Array.from({ length: 1500 }, () => roundScore((random() - 0.5) * 10 ** (random() * 14 - 6)));
    const scores = Float64Array.from([0, 2 ** -32, -(2 ** -32), 1 - 2 ** -32, 123_456_789, ...sizes]);
    let text = '';
    const frame = { topic: 'é7', tag: 'BM25(b=0.4)', firstRank: 99_999_000 };
    Searcher.of(index).format({ documents: Uint32Array.from(scores.keys()), scores }, frame, (lines) => {
      text += Buffer.from(lines).toString();
    });
    const line = (score, i) => `é7 Q0 ${documents[i].docno} ${99_999_000 + i} ${score.toFixed(10)} BM25(b=0.4)\n`;
    expect(text).toBe(Array.from(scores, line).join(''));
  });
});

test('small collections equal the plain search at any depth', async () => {
  for (let seed = 0; seed < 12; seed++) {
    const documents = variedDocuments(seed, 1 + seed ** 2 * 6, { vocabulary: 12, length: 1 + 3 * seed });
    const [index, plain, random] = [await indexDocuments(scratch, documents), plainSearch(documents), seeded(seed)];
    for (const model of MODELS) {
      const [words, depth] = [randomQuery(random, 12), Math.ceil(2000 ** random())];
      expect(asPairs(index, search(index, words, model, depth)).join('\n')).toBe(
        plain(words, model).slice(0, depth).join('\n'),
      );
    }
  }
});
