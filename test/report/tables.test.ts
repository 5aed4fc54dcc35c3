import { expect, test } from 'vitest';
import { compareSystems } from '../../src/evaluation/comparison/compare.ts';
import { overviewOf } from '../../src/evaluation/comparison/overview.ts';
import { formatComparison } from '../../src/report/tables/comparison.ts';
import { resolveLayout } from '../../src/report/tables/layout.ts';
import { hasLatex, latexFaults } from '../support/latex.ts';
import { rankingsOf } from '../support/runs.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeGiven } from '../support/shared.ts';

const scratch = scratchFolder();
const ids = ['1', '2', '3', '4', '5', '6'];
const qrels = new Map(ids.map((id) => [id, new Map([['r', 1]])]));
/** The first system has the relevant document third, and the others have it first or fourth by turns. */
const runOf = (s) =>
  rankingsOf(Object.fromEntries(ids.map((id) => [id, s === 0 ? 'a b r c' : ['a b c r', 'r a b c'][s % 2]])));
const compare = (names, measures = []) =>
  compareSystems(
    qrels,
    names.map((name, s) => ({ name, run: runOf(s) })),
    { measures, trials: 100 },
    () => {},
  );
const overview = (comparison, names) => overviewOf(Object.fromEntries(names.map((name) => [name, comparison])), []);

const BEIR =
  'TREC-COVID NFCorpus NQ HotpotQA FiQA-2018 ArguAna Touché-2020 Quora DBPedia SCIDOCS FEVER Climate-FEVER SciFact';
const MEASURES = 'AP nDCG@10 nDCG@20 P@5 P@10 RR R@100 R@1000 bpref'.split(' ');

async function laidOut(format, choices) {
  const comparison = await compare(['bm25', 'b=0.4'], ['AP', 'RR']);
  const subjects = { systems: ['bm25', 'b=0.4'], measures: ['AP', 'RR'] };
  return formatComparison(comparison, format, resolveLayout({ columns: [], displayName: [], ...choices }, subjects));
}

test('columns, digits, caption, label and display names can be chosen', async () => {
  const displayName = ['b=0.4=QL (μ=1000)', 'ap=MAP'];
  const choices = { columns: ['rr,AP', 'Depth'], digits: 2, caption: '50% more', label: 'tab:a', displayName };
  expect(await laidOut('text', choices)).toContain(`50% more

System         RR     MAP    Depth
bm25         0.33    0.33        4
QL (μ=1000)  1.00 +  1.00 +      4

Over 6`);
  const latex = await laidOut('latex', { ...choices, columns: ['AP,won,adjusted-p'] });
  for (const part of ['{50\\% more. Over', '\\label{tab:a}', '\\label{tab:a-differences}', 'MAP & Won & p (Holm) \\\\'])
    expect(latex).toContain(part);
  expect(latex).toContain('QL ($\\mu$=1000) & 6 & \\textless{}0.001 \\\\');
});

test.each([
  [{ columns: ['unjuged'] }, 'Did you mean "unjudged"?'],
  [{ displayName: ['dph=DPH'] }, 'where NAME is bm25, b=0.4, AP or RR'],
  [{ label: 'a}\\input{b' }, 'a label may hold'],
])('%j is refused', (choices, message) => expect(laidOut('text', choices)).rejects.toThrow(message));

test('text fits 80 columns and loses no value', async () => {
  const comparison = await compare(['bm25', 'a-run-with-a-rather-long-name.run', 'c'], MEASURES);
  for (const compared of [comparison, overview(comparison, BEIR.split(' '))]) {
    const text = formatComparison(compared);
    expect(text.split('\n').filter((line) => line.length > 80)).toEqual([]);
    const values = (table) => table.match(/\d\.\d{4}/g).sort();
    expect(values(text)).toEqual(values(formatComparison(compared, 'markdown')));
  }
});

describeGiven(hasLatex, 'pdflatex and booktabs', 'pdflatex', () => {
  test('sets every default table inside one column, whatever the names', async () => {
    const signs = Array.from({ length: 0x2400 / 48 }, (_, row) =>
      String.fromCodePoint(...Array.from({ length: 48 }, (_, i) => 48 * row + i)),
    );
    const comparisons = [
      await compare(['bm25.run', 'dph.run', 'bm25+rm3.run']),
      await compare(['QLD(μ=2500)', 'BM25(k₁=0.9,b=0.4)+RM3(terms=10,documents=10,original=0.5)', '中文 😀'], MEASURES),
      ...(await Promise.all(
        [...'WMmwAOGx0-_%i'].flatMap((sign) => [9, 40].map((n) => compare([sign.repeat(n), 'b']))),
      )),
    ];
    const tables = [...comparisons, overview(comparisons[0], BEIR.split(' '))].map((each) =>
      formatComparison(each, 'latex'),
    );
    const one = await compare(['a'], ['AP']);
    for (const name of signs) tables.push(formatComparison(one, 'latex', { names: new Map([['a', name]]) }));
    expect(latexFaults(scratch.root, tables)).toEqual([]);
    expect(latexFaults(scratch.root, [tables[0].replace(/tabcolsep\}\{\d/g, '$&0')])).not.toEqual([]);
  });
});
