import { beforeAll, expect, test } from 'vitest';
import { readTopics } from '../../src/formats/topics/read.ts';
import { Index } from '../../src/index/read/reader.ts';
import { plainModels } from '../../src/models/list.ts';
import { strategies } from '../../src/search/matching/strategies.ts';
import { openRanker } from '../../src/search/ranker.ts';
import { indexDocuments, randomQuery, seeded, variedDocuments } from '../support/collections.ts';
import { VASWANI } from '../support/reference.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared } from '../support/shared.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const MODELS = plainModels.map(({ name }) => name).filter((name) => name !== 'Impact');

function expectAllToEqualDaat(index, queries, model, depth) {
  const bytesBy = (strategy) => {
    const ranker = openRanker(index, { model, depth, strategy });
    const rankings = queries.map((text) => ranker.rank(text, () => {}));
    return Buffer.concat(
      rankings.flatMap(({ documents, scores }) => [documents, scores].map((part) => Buffer.from(part.buffer))),
    );
  };
  const expected = bytesBy('daat');
  expect(expected.length).toBeGreaterThan(0);
  expect(
    strategies.filter(({ name }) => !bytesBy(name).equals(expected)).map(({ name }) => `${model} by ${name}`),
  ).toEqual([]);
}

test('every strategy equals daat for every plain model on a random collection', async () => {
  const index = await indexDocuments(
    scratch,
    variedDocuments(8, 17_000, { vocabulary: 500, length: 8, lengths: 2000, huge: true }),
  );
  const random = seeded(8);
  for (const model of MODELS) {
    const queries = Array.from({ length: 4 }, () => randomQuery(random, 500, 9).join(' '));
    expectAllToEqualDaat(index, queries, model, Math.ceil(1000 ** random()));
  }
  // The best few for a common word are those that repeat it most, so a bound that misses a large tf loses them.
  for (const model of ['BM25', 'BM25(b=0)', 'TF_IDF', 'Tf'])
    expectAllToEqualDaat(index, ['w1', 'w2', 'w3 w4'], model, 5);
});

describeShared('on Vaswani', () => {
  const folder = scratch.path('vaswani');
  beforeAll(() => {
    succeed(['index', VASWANI.documents, '-i', folder]);
  });

  test('every strategy equals daat for every plain model', async () => {
    const index = await Index.open(folder);
    const queries = (await readTopics(VASWANI.topics, {}, () => {})).map(({ text }) => text);
    for (const [i, model] of MODELS.entries())
      expectAllToEqualDaat(
        index,
        queries.filter((_, j) => j % 3 === i % 3),
        model,
        20,
      );
  });

  test('a model without bounds is searched exhaustively, and the command says so', () => {
    const words = ['retrieve', '-i', folder, '-t', VASWANI.topics, '-m', 'DPH', '-k', '10', '--strategy'];
    const [pruned, plain] = [whippet([...words, 'bmw']), whippet([...words, 'daat'])];
    expect(pruned).toMatchObject({ stdout: plain.stdout, stderr: expect.stringContaining('DPH has no bounds') });
    expect(plain).toMatchObject({ status: 0, stderr: '' });
  });
});
