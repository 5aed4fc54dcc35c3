import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { compareSystems } from '../../../src/evaluation/comparison/compare.ts';
import { judgeRun } from '../../../src/evaluation/judge.ts';
import { readQrels } from '../../../src/formats/qrels/read.ts';
import { readRun } from '../../../src/formats/runs/read.ts';
import { resolveFusion } from '../../../src/search/fusion/list.ts';
import { fuseRuns } from '../../../src/search/fusion/runs.ts';
import { describePython, python } from '../../support/python.ts';
import { describeShared, shared } from '../../support/shared.ts';

const SCRIPT = fileURLToPath(new URL('scipy_reference.py', import.meta.url));
const robust = (name) => shared(`data/runs/robust03/${name}`);
const ignore = () => {};

describeShared('two runs submitted to TREC 2003 Robust, and their fusion', () => {
  describePython('against SciPy', () => {
    test('the p-values and intervals agree', async () => {
      const qrels = await readQrels(robust('robust03_qrels.txt'), ignore);
      const runs = await Promise.all(
        ['humR03dc', 'rutcor03100'].map((tag) => readRun(robust(`input.${tag}.gz`), ignore)),
      );
      const fused = new Map(fuseRuns(resolveFusion('RRF', 2), runs, 100, ignore));
      const systems = [...runs, fused].map((run, i) => ({ name: String(i), run: judgeRun(run, qrels) }));
      const ours = {};
      for (const name of ['t', 'wilcoxon', 'randomisation']) {
        const settings = { test: name, measures: ['AP', 'nDCG@10', 'P@10', 'RR'] };
        const [baseline, ...others] = (await compareSystems(qrels, systems, settings, ignore)).systems;
        ours[name] = others.flatMap(({ scores }) =>
          scores.map(({ versus, perTopic }, m) => ({ ...versus, pair: [perTopic, baseline.scores[m].perTopic] })),
        );
      }
      const theirs = JSON.parse(python([SCRIPT], { input: JSON.stringify(ours.t.map(({ pair }) => pair)) }));
      expect(theirs).toHaveLength(8);
      theirs.forEach(({ t, wilcoxon, randomisation: p, interval: [low, high] }, i) => {
        expect(ours.t[i].p / t).toBeCloseTo(1, 9);
        expect(ours.wilcoxon[i].p / wilcoxon).toBeCloseTo(1, 9);
        // Both sides sample: four standard errors of the difference.
        expect(Math.abs(ours.randomisation[i].p - p)).toBeLessThan(4 * Math.sqrt((2 * p) / 10_000));
        expect(Math.abs(ours.t[i].interval[0] - low)).toBeLessThan(0.04 * (high - low));
        expect(Math.abs(ours.t[i].interval[1] - high)).toBeLessThan(0.04 * (high - low));
      });
    });
  });
});
