import { expect, test } from 'vitest';
import { compareSystems } from '../../../src/evaluation/comparison/compare.ts';
import { nameRuns } from '../../../src/evaluation/comparison/systems.ts';
import { formatComparison } from '../../../src/report/tables/comparison.ts';
import { qrelsOf, rankingsOf } from '../../support/runs.ts';

const qrels = qrelsOf(Object.fromEntries([1, 2, 3, 4, 5].map((topic) => [topic, { r: 1, n: 0, pooled: -1 }])));
/** A run with the relevant document at these ranks of four, topic by topic. */
const at = (...ranks) =>
  rankingsOf(
    Object.fromEntries(ranks.map((rank, t) => [t + 1, ['n', 'pooled', 'x'].toSpliced(rank - 1, 0, 'r').join(' ')])),
  );
const [base, good, mixed] = [at(2, 2, 4, 4, 3), at(1, 1, 1, 1, 1), at(1, 4, 4, 2, 1)];

async function compare(runs, settings = {}, warnings = []) {
  const systems = Object.entries(runs).map(([name, run]) => ({ name, run }));
  return compareSystems(qrels, systems, { measures: ['RR'], trials: 500, ...settings }, (text) => warnings.push(text));
}
const versus = ({ systems }) => systems.slice(1).map(({ scores }) => scores[0].versus);

test('means, differences, tallies and the unjudged share', async () => {
  const comparison = await compare({ base, mixed }, { unjudgedAt: 2 });
  expect(comparison.systems[1]).toMatchObject({ answered: 5, depth: 4, unjudged: 0.2 });
  expect(comparison.systems[1].scores[0]).toMatchObject({ mean: 0.6, perTopic: [1, 0.25, 0.25, 0.5, 1] });
  const [{ difference, interval, ...rest }] = versus(comparison);
  expect(difference).toBeCloseTo(7 / 30, 12);
  expect(interval[0] < difference && difference < interval[1]).toBe(true);
  expect(rest).toMatchObject({ won: 3, lost: 1, tied: 1, significant: false });
});

test.each(['t', 'wilcoxon', 'randomisation'])('copies are not corrected for under %s', async (name) => {
  const real = versus(await compare({ base, good, mixed }, { test: name }));
  expect(real[0].adjustedP).toBe(2 * real[0].p);
  const [copy, ...rest] = versus(await compare({ base, copy: base, good, mixed, again: good }, { test: name }));
  expect(copy).toEqual({
    difference: 0,
    interval: [0, 0],
    won: 0,
    lost: 0,
    tied: 5,
    p: 1,
    adjustedP: 1,
    significant: false,
  });
  expect(rest).toEqual([...real, real[0]]);
});

test('the correction and the level can be chosen', async () => {
  const [, plain] = versus(await compare({ base, good, mixed }, { correction: 'none' }));
  const [, strict] = versus(await compare({ base, good, mixed }, { correction: 'bonferroni', alpha: 0.5 }));
  expect([plain.adjustedP, strict.adjustedP, strict.significant]).toEqual([plain.p, 2 * plain.p, true]);
  expect(strict.interval[0]).toBeGreaterThan(plain.interval[0]);
  await expect(compare({ base, good }, { alpha: 5 })).rejects.toThrow('alpha must be');
});

test('a topic without results scores 0, and unlike topics and depths are said', async () => {
  const warnings = [];
  const short = rankingsOf({ 1: 'r', 2: 'r', 9: 'r' });
  const { systems } = await compare({ base, short, twin: short }, {}, warnings);
  expect(systems[1]).toMatchObject({ answered: 2, scores: [{ mean: 0.4, perTopic: [1, 1, 0, 0, 0] }] });
  expect(warnings[0]).toMatch(/^short and twin: no results for 3 judged topics: 3, 4 and 5/);
  expect(warnings).toContain(
    'base and short differ in topics: 3 topics only in base (3, 4 and 5) and 1 topic only in short (9).',
  );
  expect(warnings.at(-1)).toMatch(/differ in depth: 4 in base, 1 in short/);
});

test('lower-is-better, summed and geometric measures keep their meaning', async () => {
  const only = async (measure, runs) => versus(await compare(runs, { measures: [measure] }))[0];
  expect(await only('Unjudged@2', { base, good })).toMatchObject({ won: 3, lost: 0 });
  const deeper = { base: rankingsOf({ 1: 'r', 2: 'r', 3: 'r', 4: 'r', 5: 'r' }), good };
  expect(await only('num_ret', deeper)).toMatchObject({ difference: 15, interval: [15, 15] });
  const doubled = await only('gm_map', { base: at(2, 4, 2, 4, 2), good: at(1, 2, 1, 2, 1) });
  for (const end of doubled.interval) expect(end).toBeCloseTo(doubled.difference, 12);
});

test('runs are named apart', () => {
  expect(nameRuns(['a/x', 'b/x', 'c/y', 'c/y', '-'])).toEqual(['a/x', 'b/x', 'y', 'y (2)', 'stdin']);
});

test.each([
  ['csv', '=1+1', "\n'=1+1,RR,1,"],
  ['csv', 'a,"b"', '\n"a,""b""",RR,1,'],
  ['latex', 'a_b%$(x)&\\input{y}', ' a\\_b\\%\\$(x)\\&\\textbackslash{}input\\{y\\}'],
  ['latex', '[1]--<~', '  {}[1]-{}-\\textless{}\\textasciitilde{} &'],
  ['markdown', '<script>|*a*[b](http://c)', '| \\<script>\\|\\*a\\*[b]\\(http\\://c) | **1.0000** ▲ |'],
  ['text', 'a\u001b[2J\nb', '\na\\u001b[2J\\u000ab  1.0000 +'],
])('%s keeps %j as text', async (format, name, expected) => {
  const table = formatComparison(await compare({ base, [name]: good }), format);
  expect(table.replaceAll('\\allowbreak{}', '')).toContain(expected);
});

test('extra columns reach every format, and one system alone makes a table', async () => {
  const extras = [{ name: 'Latency (ms)', value: 0.4173, text: '0.42' }];
  const comparison = await compareSystems(qrels, [{ name: 'only', run: base, extras }], {}, expect.fail);
  for (const format of ['text', 'markdown', 'latex']) {
    expect(formatComparison(comparison, format)).toMatch(/Latency \(ms\).*0\.42.*/s);
    expect(formatComparison(comparison, format)).not.toMatch(/Difference|significantly/);
  }
  expect(formatComparison(comparison, 'csv')).toMatch(/,Latency \(ms\)\nonly,AP,.*,0\.4173\n/);
  expect(JSON.parse(formatComparison(comparison, 'json'))).toEqual(comparison);
});
