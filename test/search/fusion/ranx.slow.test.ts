import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { readRun } from '../../../src/formats/runs/read.ts';
import { fuseTopic } from '../../../src/search/fusion/fuse.ts';
import { resolveFusion } from '../../../src/search/fusion/list.ts';
import { describePython, python } from '../../support/python.ts';
import { describeShared, shared } from '../../support/shared.ts';

const SCRIPT = fileURLToPath(new URL('ranx_reference.py', import.meta.url));
const NORMS = { minmax: 'min-max', zscore: 'zmuv', sum: 'sum', max: 'max', rank: 'rank', none: null };
const METHODS = [
  ['RRF', { method: 'rrf', norm: null }],
  ['RRF(k=5)', { method: 'rrf', norm: null, params: { k: 5 } }],
  ...Object.entries(NORMS).flatMap(([name, norm]) => [
    [`CombSUM(${name})`, { method: 'sum', norm }],
    [`CombMNZ(${name})`, { method: 'mnz', norm }],
    [`WeightedSum(0.3,0.7,norm=${name})`, { method: 'wsum', norm, params: { weights: [0.3, 0.7] } }],
  ]),
];
const TOPIC_STEP = 25;

describeShared('two runs submitted to TREC 2003 Robust', () => {
  describePython('against ranx', () => {
    test('every method and normalisation gives the same scores', async () => {
      const files = ['humR03dc', 'rutcor03100'].map((tag) => shared(`data/runs/robust03/input.${tag}.gz`));
      const runs = await Promise.all(files.map((file) => readRun(file, () => {})));
      const topics = runs[0].topics.filter((_, i) => i % TOPIC_STEP === 0);
      const input = JSON.stringify({ files, topics, methods: METHODS.map(([, theirs]) => theirs) });
      const expected = JSON.parse(python([SCRIPT], { input }));
      for (const topic of topics) {
        const rankings = runs.map((run) => run.ranking(topic));
        METHODS.forEach(([method], m) => {
          const { docnos, scores } = fuseTopic(resolveFusion(method, 2), rankings);
          const theirs = expected[m][topic];
          expect(docnos).toHaveLength(Object.keys(theirs).length);
          const worst = Math.max(...docnos.map((docno, i) => Math.abs(scores[i] - theirs[docno])));
          expect(worst, `${method} on topic ${topic}`).toBeLessThan(1e-9);
        });
      }
    });
  });
});
