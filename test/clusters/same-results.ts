import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pairedTests } from '../../src/evaluation/significance/list.ts';
import { readLetor } from '../../src/formats/letor/read.ts';
import { readQrels } from '../../src/formats/qrels/read.ts';
import { readTopicFiles } from '../../src/formats/topics/read.ts';
import { Index } from '../../src/index/read/reader.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { writeFeatures } from '../../src/learning/features/write.ts';
import { tune } from '../../src/pipeline/tune.ts';
import { makeIndex } from '../../src/search/indexing.ts';
import { retrieve } from '../../src/search/retrieve.ts';
import { scan } from '../../src/search/scan/scan.ts';
import { optimisers } from '../../src/tuning/optimisers/list.ts';
import { train } from '../support/train.ts';
import { succeed } from '../support/whippet.ts';
import { DOCUMENTS, QRELS, TOPICS } from './commands.ts';
import { filesOf } from './engines.ts';

const warn = () => {};

/** The library's work on the suite's cluster equals the same work in this process. */
export function sameResultTests(suite, scratch) {
  /** `work` may return its result or write it into the folder. */
  function same(name, work) {
    test(`${name} equals the local one`, async () => {
      const folder = scratch.fresh('index');
      succeed(['index', DOCUMENTS, '-i', folder]);
      const index = await Index.open(folder);
      const data = { index, topics: await readTopicFiles([TOPICS], {}, warn), qrels: await readQrels(QRELS, warn) };
      async function on(runner) {
        const out = scratch.fresh(`a 'b' $c`);
        mkdirSync(out);
        return { result: await work(runner, out, data), files: filesOf(out) };
      }
      const remote = await on(suite.runner);
      expect(JSON.stringify(remote).length).toBeGreaterThan(200);
      expect(remote).toEqual(await on(inlineRunner));
      expect([suite.heard.updates.length > 0, suite.heard.warnings]).toEqual([true, []]);
    });
  }

  for (const partitionBy of ['document', 'term']) {
    same(`an index partitioned by ${partitionBy}, with its run,`, async (runner, out, { topics }) => {
      await makeIndex({ corpus: [DOCUMENTS], index: join(out, 'idx'), partitions: 3, partitionBy }, runner, warn);
      const options = { model: 'BM25', depth: 100, output: join(out, 'run') };
      await retrieve(await Index.open(join(out, 'idx')), topics, options, runner, warn);
    });
  }

  same('a scan', async (runner, out, { topics }) => {
    const options = { corpus: [DOCUMENTS], model: 'PL2', depth: 50, pieceBytes: 20_000, output: join(out, 'run') };
    await scan(topics, options, runner, warn);
  });

  same("an optimiser's sweep", async (runner, _, data) => {
    const ranking = { models: ['BM25(k1=0.5:2,b=0:1)'], parameters: [], proximity: [], depth: 100 };
    const optimiser = optimisers.find(({ name }) => /nelder/i.test(name));
    const search = {
      optimiser,
      budget: 20,
      seed: 1,
      measure: 'AP',
      folds: { kind: 'random', count: 5 },
      test: pairedTests[0],
    };
    const { trials, folds } = await tune({ ...data, ranking, ...search }, runner, warn);
    return { trials, folds };
  });

  same('a ListNet model, with its features,', async (runner, out, { index, topics, qrels }) => {
    const output = join(out, 'letor');
    const options = { sample: { model: 'InL2', depth: 50 }, features: ['BM25', 'PL2'], qrels, output };
    await writeFeatures(index, topics, options, runner, warn);
    return train('ListNet', await readLetor(output, warn), undefined, { runner });
  });
}
