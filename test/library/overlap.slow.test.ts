// Library calls that overlap give what they give one after another.
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { createIndex, crossValidate, fit as fitStages, readQrels, readTopics } from '../../src/library.ts';
import { scan } from '../../src/search/scan/scan.ts';
import { asTrec, randomDocuments } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const [DOCUMENTS, TOPICS, QRELS] = ['documents.trec', 'topics.trec', 'qrels'].map((name) => `share/sample/${name}`);
const inflected = (seed) => asTrec(randomDocuments(seed, 300)).replace(/w(\d)(\d*)/g, 'walk$1ing otters$2 weirs');
const corpora = [1, 2].map((seed) => scratch.write(`${seed}.trec.gz`, gzipSync(inflected(seed))));

async function expectSameTogether(calls) {
  const together = await Promise.all(calls.map((call) => call()));
  const inTurn = [];
  for (const call of calls) inTurn.push(await call());
  expect(together).toEqual(inTurn);
}

test('indexing and scanning', async () => {
  const indexing = (corpus, options) => async () => {
    const index = await createIndex(scratch.fresh('index'), corpus, { ...options, jobs: 1 });
    const hits = await index.search('otters weir', { expand: 'RM3' });
    index.close();
    return [index.statistics, [...hits]];
  };
  const scanning = (corpus, stemmer) => async () => {
    const output = scratch.fresh('run');
    const options = { corpus: [corpus], stemmer, model: 'BM25', depth: 10, output };
    await scan([{ id: '1', text: 'weirs otters' }], options, inlineRunner, () => {});
    return readFileSync(output, 'utf8');
  };
  await expectSameTogether([
    indexing(corpora[0], {}),
    indexing(corpora[0], { stemmer: 'none' }),
    scanning(corpora[0], 'porter'),
    indexing(corpora[1], {}),
    indexing(corpora[1], { positions: true, storeText: true, fields: ['title', 'text'] }),
    scanning(corpora[1], 'none'),
  ]);
});

test('searching, tuning and learning on two indexes', async () => {
  const [topics, qrels] = [await readTopics(TOPICS), await readQrels(QRELS)];
  const stemmers = ['porter', 'none'];
  const indexes = await Promise.all(stemmers.map((stemmer) => createIndex(scratch.fresh(), DOCUMENTS, { stemmer })));
  const learned = [{ retrieve: 'BM25' }, { features: ['PL2', 'DPH'] }, { learn: 'LambdaMART(trees=3)' }];
  await expectSameTogether(
    indexes.flatMap((index) => [
      () => index.search(topics, { expand: 'Bo1', jobs: 1 }),
      () => fitStages(learned, topics, qrels, { index, jobs: 1 }),
      () => crossValidate([{ retrieve: 'BM25(b=[0.2,0.8])' }], topics, qrels, { index, folds: 2, jobs: 1 }),
    ]),
  );
  for (const index of indexes) index.close();
});

test.skipIf(!existsSync('/proc/self/fd'))(
  'closing an index lets its calls finish, and then closes its files',
  async () => {
    const folder = scratch.fresh('index');
    const topics = await readTopics(TOPICS);
    const index = await createIndex(folder, DOCUMENTS);
    const expected = await index.search(topics, { expand: 'RM3' });
    (await createIndex(folder, corpora[0], { force: true })).close();
    const running = index.search(topics, { expand: 'RM3' });
    index.close();
    expect(await running).toEqual(expected);
    const links = readdirSync('/proc/self/fd').map((name) => `/proc/self/fd/${name}`);
    expect(links.filter((link) => existsSync(link) && readlinkSync(link).startsWith(folder))).toEqual([]);
  },
);
