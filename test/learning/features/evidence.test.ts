// The features of rankings, positions and similarity, each against a plain computation from the documents' words.
import { beforeAll, expect, test } from 'vitest';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { MOST_TERMS } from '../../../src/learning/features/cosines.ts';
import { openRanker } from '../../../src/search/ranker.ts';
import { indexDocuments, seeded } from '../../support/collections.ts';
import { featureDataset } from '../../support/feature-dataset.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const quiet = () => {};
const random = seeded(9);
const words = (count, vocabulary) => Array.from({ length: count }, () => `w${Math.floor(vocabulary ** random())}`);
const documents = Array.from({ length: 120 }, (_, i) => ({
  docno: `d${i}`,
  title: [],
  text: i % 20 === 0 ? words(600, 3000) : words(1 + Math.floor(60 * random()), 80),
}));
const wordsOf = new Map(documents.map(({ docno, text }) => [docno, text]));
const topics = ['w1 w2 w7 w7 zz', 'w3 w30 w12', 'w5', 'w79'].map((text, t) => ({ id: `t${t}`, text }));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const count = (list, word) => list.filter((each) => each === word).length;
const sets = documents.map(({ text }) => new Set(text));
const df = (word) => sets.filter((set) => set.has(word)).length;
let index;
beforeAll(async () => {
  index = await indexDocuments(scratch, documents, { fields: ['title', 'text'], positions: true });
});

const compute = (features, own = index) =>
  featureDataset(own, topics, { sample: { model: 'InL2', depth: 25 }, features }, inlineRunner, quiet);

/** `oracle` is given a topic's text, its docnos and their scores in rank order, and returns a value for each. */
async function check(feature, oracle) {
  const { topics: ids, starts, docnos, values } = await compute([feature]);
  expect(docnos.length).toBeGreaterThan(75);
  for (const [t, id] of ids.entries()) {
    const own = docnos.slice(starts[t], starts[t + 1]);
    const column = (f) => own.map((_, i) => values[2 * (starts[t] + i) + f]);
    const expected = oracle(topics.find((each) => each.id === id).text, own, column(0));
    expect(column(1)).toEqual(expected.map((value) => expect.closeTo(value, 8)));
  }
}

test.each([
  ['BM25+RM3', { model: 'BM25', expand: 'RM3' }],
  ['QLD+SDM', { model: 'QLD', proximity: ['SDM'] }],
  [
    'PL2(c=1e+1) + DFRDependence + bo1(terms=3)',
    { model: 'PL2(10)', proximity: ['DFRDependence'], expand: 'Bo1(terms=3)' },
  ],
  ['DPH+KL+ignore-low-idf', { model: 'DPH', expand: 'KL', ignoreLowIdf: true }],
])('%s is the score that retrieve gives, under the name of its run', async (feature, settings) => {
  const ranker = openRanker(index, { ...settings, depth: 1000 });
  expect((await compute([feature])).features[1]).toBe(ranker.name);
  await check(feature, (text, docnos) => {
    const { documents: ranked, scores } = ranker.rank(text, quiet);
    return docnos.map((docno) => scores[ranked.indexOf(Number(docno.slice(1)))] ?? 0);
  });
});

/** Each known query term with its BM25 idf, times its share of the most frequent query term. */
function weighted(text) {
  const query = text.split(' ');
  const most = Math.max(...query.map((word) => count(query, word)));
  const idf = (word) => Math.log2(1 + (documents.length - df(word) + 0.5) / (df(word) + 0.5));
  return [...new Set(query)].filter(df).map((word) => [word, (idf(word) * count(query, word)) / most]);
}

function span(terms, text) {
  const held = terms.filter(([word]) => text.includes(word));
  const lengths = text.map((_, start) => {
    const places = held.map(([word]) => text.indexOf(word, start));
    return places.includes(-1) ? Infinity : Math.max(...places) - start + 1;
  });
  return { length: Math.min(...lengths), held: held.length };
}

test.each([
  [
    'BestPassage(window=7)',
    (terms, text) => {
      const score = (part) =>
        sum(terms.map(([word, idf]) => (idf * 2.2 * count(part, word)) / (1.2 + count(part, word))));
      return Math.max(...text.map((_, start) => score(text.slice(start, start + 7))));
    },
  ],
  ['ShortestSpan', (terms, text) => span(terms, text).length],
  ['SpanDensity', (terms, text) => (span(terms, text).held - 1) / span(terms, text).length],
  [
    'EarlyMatch',
    (terms, text) =>
      sum(terms.map(([word, idf]) => (text.includes(word) ? idf / Math.log2(2 + text.indexOf(word)) : 0))),
  ],
])('%s equals a search of every position', (feature, value) =>
  check(feature, (text, docnos) => docnos.map((docno) => value(weighted(text), wordsOf.get(docno)))),
);

function unitVector(list, damp) {
  const weights = [...new Set(list)]
    .filter(df)
    .sort()
    .map((word) => [word, damp(count(list, word)) * Math.log((documents.length + 1) / df(word))])
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_TERMS);
  const length = Math.hypot(...weights.map(([, weight]) => weight));
  return new Map(weights.map(([word, weight]) => [word, weight / length]));
}
const vectors = new Map(documents.map(({ docno, text }) => [docno, unitVector(text, (tf) => 1 + Math.log(tf))]));
const dot = (a, b) => sum([...a].map(([word, weight]) => weight * (b.get(word) ?? 0)));
const others = (docnos, own, best) =>
  docnos
    .slice(0, best)
    .flatMap((docno, rank) => (docno === own ? [] : { rank, cosine: dot(vectors.get(own), vectors.get(docno)) }));
const mean = (items, weight, value) => sum(items.map((each) => weight(each) * value(each))) / sum(items.map(weight));

test.each([
  ['Cosine', (own, text) => dot(vectors.get(own), unitVector(text.split(' '), Number))],
  [
    'TopSimilarity(4)',
    (own, _, docnos) =>
      mean(
        others(docnos, own, 4),
        ({ rank }) => 1 / (rank + 1),
        ({ cosine }) => cosine,
      ) || 0,
  ],
  [
    'NeighbourScore(3,documents=15)',
    (own, _, docnos, scores) => {
      const nearest = others(docnos, own, 15)
        .sort((a, b) => b.cosine - a.cosine)
        .slice(0, 3);
      return (
        mean(
          nearest,
          ({ cosine }) => cosine,
          ({ rank }) => scores[rank],
        ) || scores.slice(0, 15).at(-1)
      );
    },
  ],
])('%s equals its formula on tf-idf vectors, of which the long ones are cut', (feature, value) => {
  expect(Math.max(...sets.map(({ size }) => size))).toBeGreaterThan(MOST_TERMS);
  return check(feature, (text, docnos, scores) => docnos.map((docno) => value(docno, text, docnos, scores)));
});

test.each([{ by: 'document' }, { by: 'term' }])(
  'the features are the same on an index partitioned by $by',
  async ({ by }) => {
    const options = { fields: ['title', 'text'], positions: true, partitions: 3, partitionBy: by };
    const parted = await indexDocuments(scratch, documents, options);
    expect(parted.segments.flatMap(({ shards }) => shards).length).toBe(3);
    const features = ['Cosine', 'NeighbourScore', 'BestPassage'];
    expect(await compute(features, parted)).toEqual(await compute(features));
  },
);

test('auto names what the index can supply, once each, and those names give the same values', async () => {
  const full = await compute(['Length', 'auto']);
  expect(full.features).toEqual(expect.arrayContaining(['BM25+RM3', 'BestPassage', 'SingleFieldModel(BM25,title)']));
  expect([full.features[1], count(full.features, 'Length')]).toEqual(['Length', 1]);
  expect(await compute(full.features.slice(1))).toEqual(full);
  const plain = await indexDocuments(scratch, documents);
  expect((await compute(['auto'], plain)).features.join()).not.toMatch(/BestPassage|Dependence|Field/);
  await expect(compute(['ShortestSpan'], plain)).rejects.toThrow('Index again with --positions');
});

test.each([
  ['BM25+', 'expected a name on each side'],
  ['BM25+RM4', 'Did you mean "RM3"'],
  ['BM25+RM3+KL', 'one expansion'],
  ['auto(3)', 'takes no parameters'],
])('refuses %s', (feature, message) => expect(compute([feature])).rejects.toThrow(message));
