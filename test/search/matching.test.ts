import { beforeAll, expect, test } from 'vitest';
import { plainModels } from '../../src/models/list.ts';
import { CandidateScorer } from '../../src/search/matching/candidates.ts';
import { match, openModel, parseQuery } from '../../src/search/matching/match.ts';
import { scoredTerms } from '../../src/search/matching/scored-terms.ts';
import { plainQuery } from '../../src/search/query/query.ts';
import { indexDocuments, randomDocuments, randomQuery, seeded } from '../support/collections.ts';
import { asPairs, plainSearch } from '../support/oracle.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const ignore = () => {};
const documents = randomDocuments(7, 600, { vocabulary: 40 });
const plain = plainSearch(documents);
const all = ({ title, text }) => [...title, ...text];
const count = (words, word) => words.filter((other) => other === word).length;
const sum = (values) => values.reduce((total, value) => total + value, 0);
let index;
const rank = (query, model, depth = 1000) =>
  asPairs(index, match(index, query, openModel(index, model), { depth }, ignore));
const ask = (text, model = 'BM25', depth = 1000) => rank(parseQuery(index, text, 'terrier', ignore), model, depth);

beforeAll(async () => {
  const options = { index: scratch.fresh('index'), append: true, fields: ['title', 'text'], positions: true };
  await indexDocuments(scratch, documents.slice(0, 500), options);
  index = await indexDocuments(scratch, documents.slice(500), options);
});

test.each([...plainModels.map(({ name }) => name), 'DFR(IF,L,B)'])(
  '%s equals the plain search by every path',
  (name) => {
    const [random, model] = [seeded(name.length), openModel(index, name)];
    for (const depth of [1, 10, 1000]) {
      const query = plainQuery(randomQuery(random, 40));
      const expected = plain(query.stems, model).slice(0, depth).join('\n');
      expect(rank(query, name, depth).join('\n')).toBe(expected);
      expect(rank(query, `SingleFieldModel(${name},title,text)`, depth).join('\n')).toBe(expected);
      const conditions = [{ kind: 'any', terms: ['absent'], excluded: true }];
      expect(rank({ ...query, conditions }, name, depth).join('\n')).toBe(expected);
    }
  },
);

/** Zhai and Lafferty's log p(query | document), over the text that `part` takes from each document. */
function likelihood(smooth, part = all) {
  const collection = documents.flatMap(part);
  return (words, document) => {
    const known = words.filter((word) => collection.includes(word));
    const own = part(document);
    return sum(
      known.map((word) => Math.log(smooth(count(own, word), own.length, count(collection, word) / collection.length))),
    );
  };
}

test.each([
  ['QLD(mu=30)', likelihood((tf, length, p) => (tf + 30 * p) / (length + 30))],
  ['QLJM(lambda=0.3)', likelihood((tf, length, p) => (0.7 * tf) / length + 0.3 * p)],
  [
    'SingleFieldModel(QLD(mu=5),title)',
    likelihood(
      (tf, length, p) => (tf + 5 * p) / (length + 5),
      ({ title }) => title,
    ),
  ],
  ['CoordinateMatch', (words, document) => words.filter((word) => all(document).includes(word)).length / 3],
])('%s follows its paper', (model, score) => {
  const words = ['w30', 'w21', 'unknown', 'w30', 'w38', 'w30'];
  const holders = documents.filter((document) => words.some((word) => all(document).includes(word)));
  const scores = new Map(rank(plainQuery(words), model));
  expect(scores.size).toBe(holders.length);
  for (const document of holders) expect(scores.get(document.docno)).toBeCloseTo(score(words, document), 8);
});

test('any documents can be scored, those without a query term too', () => {
  const [query, model] = [plainQuery(['w20', 'w31']), 'PL2F(w.title=3)'];
  const run = new Map(rank(query, model));
  const chosen = Uint32Array.from({ length: 200 }, (_, i) => 3 * i);
  const scores = new CandidateScorer(index, chosen).score(scoredTerms(index, query), openModel(index, model));
  expect([...scores]).toEqual([...chosen].map((i) => run.get(documents[i].docno) ?? 0));
});

const has = (word) => (document) => all(document).includes(word);
const phrase = (text) => (document) => ` ${all(document).join(' ')} `.includes(` ${text} `);
const near = (words, width) => (document) =>
  all(document).some((_, i, own) => words.every((word) => count(own.slice(i, i + width), word) >= count(words, word)));

test.each([
  ['w1 +w9', 'w1 w9', has('w9')],
  ['w1 w2 -w3', 'w1 w2', (document) => !has('w3')(document)],
  ['+(w4 w5) w6', 'w4 w5 w6', (document) => has('w4')(document) && has('w5')(document)],
  ['(w4^2 w5)^2 w6', 'w4 w4 w4 w4 w5 w5 w6', () => true],
  ['w7 "w1 w2 w1"', 'w7 w1 w2 w1', phrase('w1 w2 w1')],
  ['w1 -“w1 w2”', 'w1', (document) => !phrase('w1 w2')(document)],
  ['"w5 w2 w3"~5', 'w5 w2 w3', near(['w5', 'w2', 'w3'], 5)],
  ['"w1 w2 w3"~2', 'w1 w2 w3', near(['w1', 'w2', 'w3'], 3)],
  ['"w2 w2"~3', 'w2 w2', near(['w2', 'w2'], 3)],
  ['TITLE:w2 w3', 'w2 w3', ({ title }) => title.includes('w2')],
  ['w2 -title:w2', 'w2', ({ title }) => !title.includes('w2')],
  ['w1 -{w2 w3}', 'w1', (document) => !has('w2')(document) && !has('w3')(document)],
  ['w8-w9, w10: - {w11}', 'w8 w9 w10 w11', () => true],
])('%s scores as %s, and chooses its documents before the cut', (text, words, keeps) => {
  const kept = new Set(documents.filter(keeps).map(({ docno }) => docno));
  const expected = plain(words.split(' '), openModel(index, 'BM25')).filter(([docno]) => kept.has(docno));
  expect(expected.length).toBeGreaterThan(5);
  expect(ask(text)).toEqual(expected);
  expect(ask(text, 'BM25', 5)).toEqual(expected.slice(0, 5));
});

test('synonyms score as one word would', () => {
  const merge = (words) => words.map((word) => (word === 'w8' ? 'w7' : word));
  const merged = plainSearch(
    documents.map(({ docno, title, text }) => ({ docno, title: merge(title), text: merge(text) })),
  );
  const expected = merged(['w7', 'w7', 'w2'], openModel(index, 'PL2'));
  expect(ask('{w7 w8 unknown}^2 w2', 'PL2')).toEqual(expected);
  expect(ask('{w7 w8} w2 {w8 w7}', 'SingleFieldModel(PL2,0,1)')).toEqual(expected);
  expect(ask('{w1 w2 w3}', 'BM25(idf=terrier)').length).toBeGreaterThan(400);
});

test('a required term that no document has leaves nothing', () => {
  expect([ask('w1 +unknown'), ask('"w1 unknown"'), ask('-w1')]).toEqual([[], [], []]);
});

test.each([
  ['w1 "w2', 'query "w1 \\"w2", character 4: this " is never closed'],
  ['(w1 {w2', 'character 5: this { is never closed'],
  ['w1) w2', 'character 3: expected a word, found ") w2"'],
  ['w1^x', 'character 4: expected a weight above 0'],
  ['w1^0,5', 'expected a weight above 0'],
  ['w1^1,5', 'expected a weight above 0'],
  ['"w1 w2"~1.5', 'expected a whole number'],
  ['{w1 -w2}', 'character 5: only words'],
  ['+(w1 -w2)', 'character 6: "-" cannot be combined with another + or -'],
  ['w1 body:w2', 'character 4: "body:" names the field "body", which the index lacks'],
  ['('.repeat(5000), 'may nest 16 deep'],
])('fault %# is named', (text, message) => expect(() => ask(text)).toThrow(message));

test('phrases and fields name the flag that the index lacks', async () => {
  const bare = await indexDocuments(scratch, documents.slice(0, 3));
  expect(() => parseQuery(bare, '"w1 w2"', 'terrier', ignore)).toThrow('Index again with --positions');
  expect(() => parseQuery(bare, 'title:w1', 'terrier', ignore)).toThrow('Index again with --fields');
});

test.each([
  ['DirichletLM', 'ignores query weights'],
  ['MDL2', 'reproduces a bug in Terrier'],
])("%s tells of Terrier's fault", (name, message) => {
  const notices = [];
  match(index, plainQuery(['w1', 'w1', 'w2']), openModel(index, name), { depth: 1 }, (text) => notices.push(text));
  expect(notices[0]).toContain(message);
});
