// Compares whippet with the recorded results of Terrier 4.2 and 5.11 on the sample collection.
// test/fixtures/peers/README.md says how they were made.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import {
  CASES,
  fixture,
  INDEXES,
  makeHome,
  parseResults,
  retrievalWords,
  rowsOf,
  sumsOf,
  wordsOf,
} from '../../scripts/peers/cases.mjs';
import { scratchFolder } from '../support/scratch.ts';
import { terrierHome } from '../support/terrier.ts';

const home = terrierHome(scratchFolder().path('home'), []);
const recorded = (name) => readFileSync(fixture(`terrier/${name}`), 'utf8');
const indexNamed = (name) => INDEXES.find(({ index }) => index === name);
const warnings = new Map();
/** Terms of equal weight compete for the last place in these expanded queries, and Terrier chooses by hash order. */
const TIED_TOPICS = {
  'Bo1-default': ['28'],
  '5-RM3-ties': ['16', '22', '27'],
  // In these, documents of equal score compete for the last place in the feedback or in the run.
  KLComplete: ['29'],
  BA: ['29'],
  '5-RM3': ['29'],
  '5-end': ['4', '7'],
};
/** Terrier sums RM3's weights in 32-bit floats, in the order of a hash table, so those scores agree only relatively. */
const toleranceOf = (row, value) => 1e-6 * (row.arguments.includes('rm3:on') ? Math.max(1, Math.abs(value)) : 1);

/** SCRIPTS=1 sends every case through bin/trec_terrier.sh. */
function run(words) {
  if (!process.env.SCRIPTS) return home.run(...words);
  const outcome = home.spawn(...words);
  expect(outcome.status, outcome.stderr).toBe(0);
  return outcome;
}

beforeAll(async () => {
  makeHome(home.root);
  for (const index of INDEXES) warnings.set(index.index, (await run(wordsOf(index, '-i', 'batchindexing'))).stderr);
});

test.each(rowsOf(recorded('statistics.tsv')))('the statistics of the index %s', async (name, ...counts) => {
  const { stdout } = await run(['--printstats', `-Dterrier.index.prefix=${name}`]);
  expect(stdout.match(/(?<=: )\d+$/gm)).toEqual(counts);
});

test('broken markup gives the same terms, and what is lost is counted', () => {
  const { stdout } = home.spawn(...wordsOf(indexNamed('markup'), '--printlexicon'));
  expect(stdout.match(/^\w+/gm)).toEqual(recorded('markup-terms.txt').match(/\w+/g));
  expect(warnings.get('markup')).toMatch(/left out \d+ bytes between "<!\[" and the next "\["/);
  expect(warnings.get('markup')).toContain('left out 13 bytes between "<!>"');
});

test('the lines of a stop list that stop nothing are named', () => {
  expect(warnings.get('odd')).toContain('nothing is stopped by 5 lines: "Otter", "mill pond"');
});

/** The topics whose results are not Terrier's. Equal scores come in any order, so values are found by docno. */
function differingTopics(row, results, rows) {
  // Terrier's BB2 and ML2 give one document NaN, where whippet's score is finite.
  const isNear = (values, words) =>
    values?.length === words.length &&
    words.every((word, i) => word === 'NaN' || Math.abs(values[i] - Number(word)) < toleranceOf(row, Number(word)));
  const differing = rows.filter(([topic, count, sums, ...first]) => {
    const own = results.get(topic);
    if (own?.size !== Number(count) || !isNear(sumsOf(own), sums.split(' '))) return true;
    return !first.map((cell) => cell.split(' ')).every(([docno, ...values]) => isNear(own.get(docno), values));
  });
  return differing.map(([topic]) => topic);
}

test.each(CASES)('$case', async (row) => {
  await run(retrievalWords(row));
  const results = parseResults(home.result(`${row.case}.res`), row);
  const rows = rowsOf(recorded(`${row.case}.tsv`));
  expect([...results.keys()]).toEqual(rows.map(([topic]) => topic));
  expect(differingTopics(row, results, rows)).toEqual(TIED_TOPICS[row.case] ?? []);
});
