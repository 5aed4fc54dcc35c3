import { describe, expect, it } from 'vitest';
import { formatFixed } from '../../src/evaluation/decimals.ts';
import { evaluate } from '../../src/evaluation/evaluate.ts';
import { judgeRun, judgeRunFile } from '../../src/evaluation/judge.ts';
import { resolveMeasure } from '../../src/evaluation/resolve.ts';
import { parseQrels, readQrels } from '../../src/formats/qrels/read.ts';
import { readRun } from '../../src/formats/runs/read.ts';
import { describeShared, shared } from '../support/shared.ts';

function evaluateRankings(qrelsText, rankings, options) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const qrels = parseQrels(qrelsText, 'qrels', warn);
  const run = new Map(Object.entries(rankings).map(([topic, docnos]) => [topic, { docnos }]));
  return { ...evaluate(qrels, judgeRun(run, qrels), [resolveMeasure('AP')], warn, options), warnings };
}

describe('evaluate', () => {
  it('leaves out a judged topic with no results, unless told to count it', () => {
    const run = { 1: ['x', 'a'], 2: [] };
    expect(evaluateRankings('1 0 a 1\n2 0 a 1', run).summary).toEqual([0.5]);
    expect(evaluateRankings('1 0 a 1\n2 0 a 1', run, { complete: true }).summary).toEqual([0.25]);
  });

  it('shows ids from both sides when topics or docnos do not match', () => {
    expect(() => evaluateRankings('7 0 a 1', { '007': ['a'] })).toThrow('The run has 007; the qrels have 7.');
    expect(evaluateRankings('7 0 a 1', { 7: ['A'] }).warnings).toEqual([
      expect.stringMatching(/with A; its qrels have a/),
    ]);
    expect(evaluateRankings('1 0 a 1\n2 0 a 1', { 1: ['a'], x: ['a'] }).warnings).toEqual([
      expect.stringContaining('no results for 1 judged topic: 2.'),
      expect.stringContaining('the qrels lack: x. If the two files number their topics differently'),
    ]);
  });

  it('orders topics by their bytes', () => {
    const ids = ['1', '10', '2', 'Z', 'a', '～', '😀'];
    const qrels = ids.toReversed().map((id) => `${id} 0 a 1`);
    expect(evaluateRankings(qrels.join('\n'), { 1: ['a'] }, { complete: true }).topics).toEqual(ids);
  });
});

it('rounds as printf does', () => {
  const values = [1 / 32, 3 / 32, -1 / 32, 0.00005, 0.12345, -0.00001, 31 / 32, 0.5];
  expect(values.map((value) => formatFixed(value, 4)).join(' ')).toBe(
    '0.0312 0.0938 -0.0312 0.0001 0.1235 -0.0000 0.9688 0.5000',
  );
});

describeShared('real runs', () => {
  // The values are those of ir_measures for its names, and of trec_eval 9.0.4 for the others.
  it.each([
    ['qrels/adhoc/qrels.adhoc.351-400.txt', 'trec7-terrier/bm25_full.res', { map: 0.1828, 'nDCG@10': 0.4432 }],
    [
      'runs/robust03/robust03_qrels.txt',
      'robust03/input.rutcor03100.gz',
      { map: 0.0737, recip_rank: 0.3379, P_10: 0.158 },
    ],
    [
      'qrels/deep-learning/qrels.dl19-passage.txt',
      'dl19/run.msmarco-v1-passage.bm25-default.dl19.txt',
      {
        'nDCG@10': 0.5058,
        'P(rel=2)@10': 0.4116,
        'RR@10': 0.8233,
        'AP@100': 0.2993,
        'R@1000': 0.7389,
        'ERR@20': 0.3258,
        "nDCG(dcg='exp-log2')@20": 0.4399,
        'nDCG(gains={0:0, 1:1, 2:3, 3:7})@10': 0.4364,
        'SetF(beta=0.5)': 0.0909,
        'NumRet(rel=2)': 1749,
        'IPrec@0.5': 0.3695,
        G: 0.1963,
        ndcg_rel: 0.5387,
        Rndcg: 0.4991,
        yaap: -0.7092,
      },
    ],
    [
      'qrels/web/qrels.web.151-200.txt',
      'web2012/rm-cata-filtered.txt',
      { 'Judged@10': 0.7848, 'ERR@20': 0.1947, infAP: 0.1138, Bpref: 0.183, 'nDCG(judged_only=True)@10': 0.1771 },
    ],
  ])('%s with %s', async (qrelsFile, runFile, expected) => {
    const warn = () => {};
    const qrels = await readQrels(shared(`data/${qrelsFile}`), warn);
    const file = shared(`data/runs/${runFile}`);
    const names = Object.keys(expected);
    const measures = names.map((name) => resolveMeasure(name));
    const score = (judged) => evaluate(qrels, judged, measures, warn).summary;
    const summary = score(await judgeRunFile(file, qrels, warn));
    expect(Object.fromEntries(names.map((name, m) => [name, Number(formatFixed(summary[m], 4))]))).toEqual(expected);
    const run = await readRun(file, warn);
    expect(score(judgeRun(run, qrels))).toEqual(summary);
    expect(score(judgeRun(new Map(run.topics.map((topic) => [topic, run.ranking(topic)])), qrels))).toEqual(summary);
  });
});
