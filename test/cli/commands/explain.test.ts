import { beforeAll, expect, test } from 'vitest';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { explain } from '../../../src/search/explain/explain.ts';
import { openRanker } from '../../../src/search/ranker.ts';
import { indexDocuments, randomDocuments } from '../../support/collections.ts';
import { asPairs } from '../../support/oracle.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { succeed, whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
const ignore = () => {};
const documents = [
  { docno: 'own', title: ['fig'], text: ['fig', 'yam', 'fig', 'w1'] },
  ...randomDocuments(3, 300, { vocabulary: 60 }),
];
let index;
const explained = (query, docno, settings = {}) =>
  explain(index, { model: 'BM25', depth: 50, ...settings, query, docno }, inlineRunner, ignore);

beforeAll(async () => {
  index = await indexDocuments(scratch, documents, { fields: ['title', 'text'], positions: true });
});

test.each([
  { model: 'PL2' },
  { model: 'BM25F(w.title=3)', querySyntax: 'terrier' },
  { model: 'SingleFieldModel(QLD,text)', ignoreLowIdf: true },
  { model: 'DPH', expand: 'Bo1', proximity: ['DFRDependence', 'MRFDependence'] },
  { model: 'QLD', expand: 'RM3', proximity: ['SDM'] },
])("the parts add up to the run's score under $model", async (settings) => {
  const query = 'w1 w3 +w4 {w9 w10} unknown w3';
  await explained(query, 'own', settings);
  const run = asPairs(index, openRanker(index, { ...settings, depth: 50 }).rank(query, ignore));
  for (const place of [0, 7, 49]) {
    const { terms, proximity, lengthScore = 0, score, rank } = await explained(query, run[place][0], settings);
    expect([rank, score]).toEqual([place + 1, run[place][1]]);
    expect([...terms, ...proximity].reduce((sum, part) => sum + part.score, lengthScore)).toBe(score);
    expect(terms.some((term) => term.added)).toBe('expand' in settings);
  }
});

test.each([
  ['w50', {}, 'it holds no scored term'],
  ['w1', { ignoreLowIdf: true }, 'it holds no scored term'],
  ['w1', { depth: 1 }, 'it is not among the best 1'],
  ['w1 -text:"fig yam"~3', { querySyntax: 'terrier' }, 'it does not meet -text:"fig yam"~3'],
])('says why the run for %s lacks a document', async (query, settings, absence) => {
  expect(await explained(query, 'own', settings)).toMatchObject({ rank: null, absence });
});

test('the command shows the statistics, and the score as the run has it', () => {
  const flags = ['-i', index.view.folder, '-t', scratch.write('topics.tsv', '7\tfig oat\n8\tyam\n')];
  const score = succeed(['retrieve', ...flags]).split(' ')[4];
  const rows = succeed(['explain', ...flags, '--topic', '7', '--doc', 'own'])
    .split('\n')
    .map((row) => row.replace(/ +/g, ' '));
  expect(rows.slice(0, 6)).toEqual([
    'own under BM25: rank 1',
    '',
    'term weight tf in title in text documents frequency score',
    `fig 1 3 1 2 1 3 ${score}`,
    'oat 1 0 0 0 0 0 0.0000000000 not in the index',
    `total ${score}`,
  ]);
  expect(whippet(['explain', ...flags, '--doc', 'own'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--topic'),
  });
});

test('an unknown docno is refused', () => expect(explained('fig', 'nil')).rejects.toThrow('no document "nil"'));
