import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { disagreements, referenceScores, scoresOf, TERRIER_ANALYSER, VASWANI } from '../support/reference.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const figs = scratch.path('figs');
const ask = (query, ...flags) => whippet(['retrieve', '-i', figs, '--query', query, ...flags]);
const measure = (name, qrels, run) => succeed(['eval', '-m', name, qrels, run]).trim().split(/\s+/).at(-1);

beforeAll(() => {
  succeed(['index', '-', '-i', figs, '--stemmer', 'none'], { input: 'a\tfig\nb\tfig yam\nc\tfig oat\n' });
});

test('the expanded queries may not replace the topics', () => {
  const topics = scratch.write('own.tsv', '1\tyam\n');
  const { status, stderr } = whippet([
    'retrieve',
    '-i',
    figs,
    '-t',
    topics,
    '--expand',
    'Bo1',
    '--expanded-queries',
    topics,
  ]);
  expect([status, readFileSync(topics, 'utf8')]).toEqual([2, '1\tyam\n']);
  expect(stderr).toContain('is also an input');
});

test("Terrier's idf may be negative: the documents stay, with a warning", () => {
  const { stdout, stderr } = ask('fig', '-p', 'idf=terrier');
  const score = (length) => ((Math.log2(0.5 / 3.5) * 2.2) / (1 + 1.2 * (0.25 + (0.75 * length * 3) / 5))).toFixed(8);
  const rows = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  expect(rows.map((row) => [row[2], row[3], Number(row[4]).toFixed(8), row[5]])).toEqual([
    ['c', '1', score(2), 'BM25(idf=terrier)'],
    ['b', '2', score(2), 'BM25(idf=terrier)'],
    ['a', '3', score(1), 'BM25(idf=terrier)'],
  ]);
  expect(stderr).toContain('"fig" is in over half of the documents');
});

test("queries go through the index's own analyser, and topics without results are listed", () => {
  expect(ask('figs')).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('1 topic matched no document: 1'),
  });
});

test('a repeated word is one term, and weights are relative to the largest', () => {
  const scores = scoresOf(ask('yam yam yam oat', '-m', 'TF_IDF').stdout);
  expect(scores.get('1 b') / scores.get('1 c')).toBeCloseTo(3, 8);
});

test.each([
  [['-m', 'BM52'], 'Did you mean "BM25"?'],
  [['-p', 'k=1'], 'BM25 has no parameter "k". It takes k1, b, k3 and idf.'],
  [['-m', 'BM25(b=1.5)'], "BM25's b must be a number from 0 to 1"],
  [['-k', '0'], '--depth must be a whole number of at least 1'],
  [['--tag', 'my run'], 'one word'],
])('%s is refused and writes nothing', (flags, message) => {
  const output = scratch.fresh('run');
  expect(ask('fig', '-o', output, ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(output)).toBe(false);
});

describeShared('Vaswani', () => {
  const index = scratch.path('vaswani');
  beforeAll(() => {
    succeed(['index', VASWANI.documents, '-i', index, ...TERRIER_ANALYSER]);
  });

  test("has Terrier's statistics", () => {
    const statistics = { documents: 11_429, terms: 7756, postings: 224_573, tokens: 271_581 };
    expect(JSON.parse(succeed(['inspect', '-i', index, '--json']))).toMatchObject(statistics);
  });

  test.each([
    ['BM25(idf=terrier)', 'BM25', '0.2965'],
    ['InL2', 'InL2', '0.2948'],
    ['DPH', 'DPH', '0.2836'],
    ['PL2(c=4)', 'PL2-c4', '0.2919'],
    ['TF_IDF', 'TF_IDF', '0.2909'],
  ])("%s has Terrier's scores and MAP", (model, reference, map) => {
    const run = scratch.fresh('run');
    succeed(['retrieve', '-i', index, '-t', VASWANI.topics, '-m', model, '-o', run]);
    const scores = scoresOf(readFileSync(run, 'utf8'));
    expect(scores.size).toBe(91_930);
    expect(disagreements(scores, referenceScores(`vaswani-${reference}`))).toEqual([]);
    expect(measure('map', VASWANI.qrels, run)).toBe(map);
  });
});

describeShared('other collections, as they are', () => {
  test.each([
    ['nfcorpus-beir', 'corpus.jsonl', 'queries.jsonl', 'qrels/test.tsv', 0.3],
    ['quran-qa-arabic', 'QQA23_TaskA_QPC_v1.1.tsv', 'QQA23_TaskA_train.tsv', 'QQA23_TaskA_qrels_train.gold', 0.15],
  ])('%s runs from start to end', (name, corpus, topics, qrels, least) => {
    const [index, run] = [scratch.fresh('index'), scratch.fresh('run')];
    const file = (path) => shared(`data/collections/${name}/${path}`);
    succeed(['index', file(corpus), '-i', index]);
    succeed(['retrieve', '-i', index, '-t', file(topics), '-k', '10', '-o', run]);
    expect(Number(measure('nDCG@10', file(qrels), run))).toBeGreaterThan(least);
  });
});
