import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { evaluate } from '../../../src/evaluation/evaluate.ts';
import { judgeRunFile } from '../../../src/evaluation/judge.ts';
import { resolveMeasure } from '../../../src/evaluation/resolve.ts';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { writeFeatures } from '../../../src/learning/features/write.ts';
import { transform } from '../../../src/pipeline/pipeline.ts';
import { rankingOf } from '../../../src/search/options.ts';
import { prepareTopics } from '../../../src/search/prepare-topics.ts';
import { openRanker } from '../../../src/search/ranker.ts';
import { anseriniScores } from '../../../src/search/results/anserini-scores.ts';
import { readExclusions } from '../../../src/search/results/exclusions.ts';
import { retrieve } from '../../../src/search/retrieve.ts';
import { openSweep } from '../../../src/tuning/sweep/sweep.ts';
import { nameOf, readSystems } from '../../../src/tuning/systems.ts';
import { indexDocuments, randomDocuments, randomQuery, seeded } from '../../support/collections.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const quiet = () => {};
const random = seeded(3);
// Document ids are prefixes of each other, so that documents and their passages sort differently.
const passages = randomDocuments(3, 900, { vocabulary: 30, length: 4 }).map((passage, i) => ({
  ...passage,
  docno: i < 20 ? `t${i}` : `d${i % 23}_${i}`,
}));
const documentOf = (docno) => docno.replace(/_\d+$/, '');
const topics = Array.from({ length: 8 }, (_, t) => ({
  id: `t${t}`,
  text: t < 4 ? [...passages[t].title, ...passages[t].text].join(' ') : randomQuery(random, 30, 2).join(' '),
}));
const excluded = new Map(
  topics.map(({ id }) => [id, ['d2', ...passages.filter(() => random() < 0.7).map(({ docno }) => docno)]]),
);
const excludeDocs = scratch.write(
  'excluded',
  [...excluded].flatMap(([id, docnos]) => docnos.map((docno) => `${id} ${docno}\n`)).join(''),
);
const SELECTIONS = [
  {},
  { removeQuery: true },
  { excludeDocs },
  { bestPassage: '_' },
  { removeQuery: true, excludeDocs, bestPassage: '_' },
];
const MODELS = ['BM25', 'CoordinateMatch', 'AnseriniBM25', 'AnseriniBM25(k1=0)', 'AnseriniQLD'];

let index;
beforeAll(async () => {
  index = await indexDocuments(scratch, passages, { positions: true, partitions: 2 });
});

async function runOf(settings, warn = quiet, asked = topics) {
  const output = scratch.fresh('run');
  await retrieve(index, asked, { depth: 12, ...settings, output }, inlineRunner, warn);
  const rows = readFileSync(output, 'utf8').trim().split('\n');
  return { output, rows: rows.map((line) => line.split(' ')) };
}

/** Takes the whole ranking, and then does what the options say. */
function expectedDocnos({ id, text }, model, { removeQuery, excludeDocs, bestPassage }) {
  const ranker = openRanker(index, { model, depth: passages.length });
  const { documents, scores } = ranker.search(ranker.parse(text, quiet), quiet);
  const unwanted = [...(removeQuery ? [id] : []), ...(excludeDocs ? excluded.get(id) : [])];
  const isAnserini = model.startsWith('Anserini');
  const best = new Map();
  for (const [i, document] of documents.entries()) {
    const passage = index.docno(document);
    const docno = bestPassage ? documentOf(passage) : passage;
    if (unwanted.includes(passage) || unwanted.includes(docno) || best.has(docno)) continue;
    best.set(docno, isAnserini ? Math.fround(scores[i]) : scores[i]);
  }
  const docnos = [...best.keys()].sort();
  return (isAnserini ? docnos : docnos.reverse()).sort((a, b) => best.get(b) - best.get(a)).slice(0, 12);
}

describe.each(SELECTIONS.map((selection) => [Object.keys(selection).join(' and ') || 'no selection', selection]))(
  'with %s',
  (_, selection) => {
    test('runs, stages and features have the best of the whole ranking', async () => {
      for (const model of MODELS) {
        const expected = topics.flatMap((topic) => expectedDocnos(topic, model, selection));
        const { rows } = await runOf({ model, ...selection });
        expect(
          rows.map((row) => row[2]),
          model,
        ).toEqual(expected);
        const staged = await transform([{ retrieve: model, depth: 12, ...selection }], topics, { index });
        expect(staged.flatMap(({ docnos }) => docnos)).toEqual(expected);
        expect(staged.flatMap(({ scores }) => [...scores])).toEqual(rows.map((row) => Number(row[4])));
        const options = { sample: { model, depth: 12, ...selection }, features: ['Length'], output: scratch.fresh() };
        await writeFeatures(index, topics, options, inlineRunner, quiet);
        expect(readFileSync(options.output, 'utf8').match(/(?<=docno = )\S+/g)).toEqual(expected);
      }
    });

    test('a run stage selects from the whole file', async () => {
      const { output } = await runOf({ model: 'BM25', depth: passages.length });
      const staged = await transform([{ run: output, depth: 12, ...selection }], topics, {});
      expect(staged.map(({ docnos }) => docnos)).toEqual(
        topics.map((topic) => expectedDocnos(topic, 'BM25', selection)),
      );
    });

    test("a sweep's cells equal retrieve and then eval", async () => {
      const docnos = passages.map(({ docno }) => (selection.bestPassage ? documentOf(docno) : docno));
      const judge = () =>
        new Map(docnos.filter(() => random() < 0.1).map((docno) => [docno, Math.floor(random() * 3)]));
      const qrels = new Map(topics.map(({ id }) => [id, judge()]));
      const settings = [
        ...MODELS.map((model) => ({ model })),
        { model: 'AnseriniBM25', expand: 'AnseriniRM3(maxShare=0.5)' },
        { model: 'AnseriniQLD', expand: 'RM3' },
        { model: 'BM25', expand: 'AnseriniRocchio' },
        { model: 'AnseriniBM25', proximity: ['SDM'] },
      ].map((each) => ({ ...each, ...selection, depth: 12 }));
      const prepared = await prepareTopics(index, topics, selection, quiet);
      const runs = [];
      for (const each of settings) runs.push(await judgeRunFile((await runOf(each)).output, qrels, quiet));
      for (const measure of ['AP', 'nDCG@3']) {
        const options = { index, topics: prepared, qrels, measure, byPassage: !!selection.bestPassage };
        const cells = await (await openSweep(options, inlineRunner, quiet)).evaluate(settings);
        for (const [s, run] of runs.entries()) {
          const [values] = evaluate(qrels, run, [resolveMeasure(measure)], quiet, { complete: true }).values;
          expect([...cells[s]], `${measure} of ${nameOf(settings[s])}`).toEqual([...values]);
        }
      }
    });
  },
);

test.each([
  [{ model: 'BM25' }, /retrieves the document that has its own id.*--remove-query/],
  [{ model: 'BM25', expand: 'Bo1(terms=0)' }, /--remove-query/],
  [{ model: 'BM25', removeQuery: true }, /^$/],
  [
    { model: 'BM25', removeQuery: true, preset: 'anserini' },
    /differs from Anserini's in its tokeniser, stop list and stemmer/,
  ],
  [{ model: 'BM25', removeQuery: true, bestPassage: '#' }, /expects docnos that end in "#" and a number/],
  [{ model: 'BM25', removeQuery: true, excludeDocs }, /lists 1 docno that the index lacks: d2/],
])('%j warns as it should', async (settings, message) => {
  const warnings = [];
  await runOf(
    settings,
    (each) => warnings.push(each),
    topics.slice(0, 4).filter(({ text }) => text),
  );
  expect(warnings.join('\n')).toMatch(message);
});

test("the preset gives the usual names to Anserini's variants, also in -p and in searches", () => {
  const common = { preset: 'anserini', depth: 10, rewrite: [], proximity: [], expand: 'rm3' };
  const parameter = ['BM25.b=0.75', 'RM3.terms=5'];
  const name = 'AnseriniBM25(b=0.75)+AnseriniRM3(terms=5)';
  expect(openRanker(index, rankingOf({ ...common, model: 'BM25', parameter })).name).toBe(name);
  const systems = readSystems({ ...common, models: ['BM25', 'DPH'], parameters: parameter }, []);
  expect(systems.map((system) => nameOf(system.at()))).toEqual([name, 'DPH+AnseriniRM3(terms=5)']);
});

test("Anserini's written scores fall strictly, even as 32-bit floats", () => {
  expect([...anseriniScores(Float64Array.of(4.61892, 4.61891, 4.538, 0, 0))]).toEqual([
    4.6189, 4.618899, 4.538, 0, -1e-6,
  ]);
  const scores = Float64Array.from(
    { length: 3000 },
    (_, i) => [5000, 300, 17.0002, 17.0001, 17, 1][Math.floor(i / 500)],
  );
  const singles = Float32Array.from(anseriniScores(scores));
  expect(singles.findIndex((score, i) => score >= singles[i - 1])).toBe(-1);
});

test.each([
  ['pairs', '1 a\n1 b\n2 a\n'],
  ['qrels', '1 0 a 1\n1 0 b 0\n2 0 a 2\n'],
  ["BEIR's qrels", 'query-id\tcorpus-id\tscore\n1\ta\t1\n1\tb\t1\n2\ta\t1\n'],
  ['a run', '1 Q0 a 1 2.5 x\n1 Q0 b 2 1.5 x\n2 Q0 a 1 3 x\n'],
  ['a spreadsheet', '\ufeffDoc ID;Topic\r\n"a";1\r\nb;1\r\n\r\na;2\r\n'],
])('documents to leave out are read from %s', async (_, text) => {
  const read = await readExclusions(scratch.write('list', text), expect.fail);
  expect([...read].map(([id, docnos]) => `${id}:${[...docnos]}`)).toEqual(['1:a,b', '2:a']);
});

test('a row of another width is refused', async () => {
  await expect(readExclusions(scratch.write('list', '1 a\n2 b c d\n'), quiet)).rejects.toThrow(
    /:2: expected 2 columns/,
  );
});
