import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { log2Factorial } from '../../../src/models/log-factorial.ts';
import { PairCounter } from '../../../src/search/proximity/count-pairs.ts';
import { counters } from '../../../src/search/proximity/counters.ts';
import { resolveProximity } from '../../../src/search/proximity/list.ts';
import { rescore } from '../../../src/search/proximity/rescore.ts';
import { plainQuery } from '../../../src/search/query/query.ts';
import { openRanker } from '../../../src/search/ranker.ts';
import { indexDocuments, randomDocuments, randomQuery, seeded } from '../../support/collections.ts';
import { asPairs, inRunOrder } from '../../support/oracle.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const documents = randomDocuments(3, 300, { vocabulary: 30 });
const texts = new Map(documents.map(({ docno, title, text }) => [docno, [...title, ...text]]));
const tokens = [...texts.values()].flat();
const sum = (values) => values.reduce((a, b) => a + b, 0);
const quiet = () => {};
let index;
beforeAll(async () => {
  index = await indexDocuments(scratch, documents, { positions: true });
});

const follows = (words, i, window, term) => words.slice(i + 1, i + window).includes(term);
const plainCounters = {
  ordered: (words, a, b, window) => words.filter((word, i) => word === a && follows(words, i, window, b)).length,
  unordered: (words, a, b, window) =>
    words.filter((word, i) => (word === a || word === b) && follows(words, i, window, word === a ? b : a)).length,
  orderedWindows: (words, a, b, window) =>
    words.filter((word, i) => word === a && i + window <= words.length && follows(words, i, window, b)).length,
  orderedWindows5(words, a, b, window) {
    const areSingle = [a, b].every((term) => words.filter((word) => word === term).length === 1);
    return plainCounters[areSingle ? 'ordered' : 'orderedWindows'](words, a, b, window);
  },
  slidingWindows: (words, a, b, window) =>
    Array.from({ length: Math.max(1, words.length - window + 1) }, (_, i) => words.slice(i, i + window)).filter(
      (inside) => inside.includes(a) && inside.includes(b),
    ).length,
};

test.each(Object.keys(counters))('%s counts as a scan of the words does', (name) => {
  const words = fc.array(fc.constantFrom('a', 'b', 'c'), { maxLength: 25, size: 'max' });
  const property = fc.property(words, fc.integer({ min: 2, max: 9 }), (text, window) => {
    const span = (term) => {
      const positions = Uint32Array.from([0, ...text.flatMap((word, i) => (word === term ? [i] : [])), 0]);
      return { positions, start: 1, end: positions.length - 1 };
    };
    return counters[name](span('a'), span('b'), window, text.length) === plainCounters[name](text, 'a', 'b', window);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

/** Holds a stage to `expected`, which takes a query's words and gives a function from words and base score to score. */
function check(model, stage, expected) {
  const random = seeded(5);
  for (const words of [
    ['w1', 'w1', 'w2', 'w1'],
    ['w1', 'zzz', 'w2'],
    ...Array.from({ length: 8 }, () => randomQuery(random, 30)),
  ]) {
    const rank = (proximity) =>
      asPairs(index, openRanker(index, { model, depth: 60, proximity }).rank(words.join(' '), quiet));
    const [base, found] = [new Map(rank([])), rank([stage])];
    const score = expected(words);
    expect(found).toEqual(inRunOrder([...found]));
    expect(found.length).toBe(base.size);
    expect(
      found.filter(([docno, value]) => !(Math.abs(value - score(texts.get(docno), base.get(docno))) < 1e-8)),
    ).toEqual([]);
  }
}

test('SDM is a weighted sum of smoothed log-likelihoods', () => {
  check('QLD(mu=50)', 'SDM(window=4,mu=50)', (words) => {
    const pairs = words
      .slice(1)
      .map((word, i) => [words[i], word])
      .filter((pair) => pair.every((word) => tokens.includes(word)));
    const features = pairs.flatMap(([a, b]) =>
      [
        [0.1, (text) => plainCounters.ordered(text, a, b, 2)],
        [0.05, (text) => plainCounters.unordered(text, a, b, 4)],
      ].map(([weight, count]) => ({ weight, count, prior: sum([...texts.values()].map(count)) / tokens.length })),
    );
    const value = (text, { weight, count, prior }) =>
      prior ? weight * Math.log((count(text) + 50 * prior) / (text.length + 50)) : 0;
    return (text, base) => (pairs.length === 0 ? base : 0.85 * base + sum(features.map((each) => value(text, each))));
  });
});

const combinations = { product: (a, b) => a * b, min: Math.min, max: Math.max };

test.each(Object.keys(combinations))('pBiL weighs a pair by the %s of its terms', (name) => {
  const stage = `DFRDependence(full,3,weight=0.3,base=2,pairWeight=${name},norm2=false)`;
  check('BM25', stage, (words) => {
    const count = (word) => words.filter((other) => other === word).length;
    const weight = (word) => count(word) / Math.max(...words.map(count));
    const terms = [...new Set(words)].filter((word) => tokens.includes(word));
    const pairs = terms.flatMap((a, i) => terms.slice(i + 1).map((b) => [a, b]));
    function gain(text, [a, b]) {
      const [k, n] = [plainCounters.slidingWindows(text, a, b, 3), Math.max(2, text.length - 2)];
      const chance =
        2 ** (log2Factorial(n) - log2Factorial(k) - log2Factorial(n - k)) * (1 / n) ** k * (1 - 1 / n) ** (n - k);
      return k === 0 ? 0 : (combinations[name](weight(a), weight(b)) * -Math.log2(chance)) / (1 + k);
    }
    return (text, base) => (pairs.length === 0 ? base : 2 * base + 0.3 * sum(pairs.map((pair) => gain(text, pair))));
  });
});

function run(model, ...proximity) {
  const notices = new Set();
  const { documents, scores } = openRanker(index, { model, depth: 300, proximity }).rank('w1 w2', (each) =>
    notices.add(each),
  );
  return { documents, scores, notices: [...notices].join() };
}

test('negative scores gain nothing, with a notice, unless rescore=all', () => {
  expect(run('QLD', 'DFRDependence')).toEqual({ ...run('QLD'), notices: expect.stringContaining('rescore=all') });
  expect(sum(run('QLD', 'DFRDependence(rescore=all)').scores)).toBeGreaterThan(sum(run('QLD').scores));
});

test("where Terrier's formula gives NaN, the frequency is capped with a notice", () => {
  const { scores, notices } = run('BM25', 'DFRDependence(full,8,c=50)');
  expect(scores.every(Number.isFinite)).toBe(true);
  expect(notices).toContain('capped');
});

test('stages apply in order, and gains over a base of zeros add up to them', () => {
  const { documents, scores } = run('BM25');
  const counter = new PairCounter(index, plainQuery(['w1', 'w2']), documents);
  const stages = ['DFRDependence(full)', 'MRFDependence(base=3)'];
  const [first, second] = stages.map((stage) => {
    const proximity = resolveProximity(stage, index);
    const counts = counter.count(proximity.declaration.countings(proximity.setting));
    return rescore(proximity, counts, new Float64Array(scores.length), index.statistics, quiet);
  });
  const found = run('BM25', ...stages);
  for (const [i, document] of documents.entries())
    expect(found.scores[found.documents.indexOf(document)]).toBeCloseTo(3 * (scores[i] + first[i]) + second[i], 8);
});

test('full dependence refuses a query with too many pairs', async () => {
  const text = Array.from({ length: 700 }, (_, i) => `w${i}`);
  const wide = await indexDocuments(scratch, [{ docno: 'a', title: [], text }], { positions: true });
  const ranker = openRanker(wide, { model: 'BM25', depth: 10, proximity: ['MRFDependence(full)'] });
  expect(() => ranker.rank(text.join(' '), quiet)).toThrow('244,650 pairs');
});
