import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { readLetor } from '../../../src/formats/letor/read.ts';
import { readRun } from '../../../src/formats/runs/read.ts';
import { inlineRunner } from '../../../src/jobs/inline.ts';
import { openLocalRunner } from '../../../src/jobs/local/runner.ts';
import { readFeatureList } from '../../../src/learning/features/list.ts';
import { rerank } from '../../../src/learning/features/rerank.ts';
import { writeFeatures } from '../../../src/learning/features/write.ts';
import { applyModel } from '../../../src/learning/foreign/apply-file.ts';
import { modelText } from '../../../src/learning/model/file.ts';
import { plainModels } from '../../../src/models/list.ts';
import { openRanker } from '../../../src/search/ranker.ts';
import { indexDocuments, randomQuery, seeded, variedDocuments } from '../../support/collections.ts';
import { featureDataset } from '../../support/feature-dataset.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { succeed, whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
const quiet = () => {};
const documents = variedDocuments(3, 2500, { lengths: 1000, huge: true });
const byDocno = new Map(documents.map((each) => [each.docno, each]));
const random = seeded(5);
const topics = Array.from({ length: 6 }, (_, t) => ({
  id: `t${t}`,
  text: t ? `${randomQuery(random).join(' ')} w30 w9` : 'w1 w2 w2 zz',
}));
const sample = { model: 'InL2', depth: 60 };
const text = (file) => readFileSync(file, 'utf8');
let index;
beforeAll(async () => {
  index = await indexDocuments(scratch, documents, { fields: ['title', 'text'], positions: true });
});

const compute = (options, warn = quiet) => featureDataset(index, topics, { sample, ...options }, inlineRunner, warn);
async function write(options, runner = inlineRunner) {
  const output = scratch.fresh('letor');
  await writeFeatures(index, topics, { sample, output, ...options }, runner, quiet);
  return output;
}
function rowsOf({ topics: ids, starts, docnos, values, features }) {
  return ids.flatMap((id, t) =>
    docnos.slice(starts[t], starts[t + 1]).map((docno, i) => {
      const at = (starts[t] + i) * features.length;
      return {
        topic: topics.find((each) => each.id === id),
        docno,
        values: [...values.subarray(at + 1, at + features.length)],
      };
    }),
  );
}

test("each feature is that model's own score for the docno", async () => {
  const models = [...plainModels.map(({ name }) => name), 'BM25F(w.title=3)', 'SingleFieldModel(PL2,title)'];
  const stages = [
    ...models.map((model) => [model, { model }]),
    ...['DFRDependence', 'MRFDependence'].map((name) => [name, { model: 'Tf', proximity: [`${name}(base=0)`] }]),
    ['WMODEL:BM25', { model: 'BM25(idf=terrier)' }],
    ['WMODEL:SingleFieldModel(BM25,1)', { model: 'SingleFieldModel(BM25(idf=terrier),1)' }],
    [
      'DSM:DFRDependenceScoreModifier%proximity.dependency.type=FD proximity.ngram.length=5',
      { model: 'Tf', proximity: ['DFRDependence(full,5,base=0)'] },
    ],
  ];
  const rows = rowsOf(await compute({ features: stages.map(([name]) => name) }));
  expect(rows.length).toBeGreaterThan(300);
  for (const [f, [name, settings]] of stages.entries()) {
    const ranker = openRanker(index, { ...settings, depth: documents.length });
    const rankings = new Map(topics.map((topic) => [topic, ranker.rank(topic.text, quiet)]));
    const gaps = rows.map(({ topic, docno, values }) => {
      const ranking = rankings.get(topic);
      return Math.abs(values[f] - ranking.scores[ranking.documents.indexOf(documents.indexOf(byDocno.get(docno)))]);
    });
    expect(Math.max(...gaps), name).toBeLessThan(1e-10);
  }
});

test('lengths, matches and query statistics are counted from the text', async () => {
  const features = [
    'length',
    'Length(0)',
    'QI:Dl',
    'QI:SingleFieldModel(Dl,1)',
    'MatchedTerms',
    'MatchedTerms(title)',
    'Coverage',
    'QueryLength',
    'QueryIDF(max)',
  ];
  for (const { topic, docno, values } of rowsOf(await compute({ features }))) {
    const { title, text: body } = byDocno.get(docno);
    const [words, all] = [topic.text.split(' '), [...title, ...body]];
    const distinct = [...new Set(words)];
    const held = (among) => distinct.filter((word) => among.includes(word));
    const rarest = Math.min(...distinct.map((word) => index.term(word).documents || Infinity));
    const inBody = body.includes(held(all)[0]) ? body.length : 0;
    const counts = [all.length, title.length, all.length, inBody, held(all).length, held(title).length];
    const expected = [
      ...counts,
      held(all).length / distinct.length,
      words.length,
      Math.log2(documents.length / rarest),
    ];
    expect(values).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  }
});

test('candidates, priors and scores come from files, and what does not join is said', async () => {
  const [a, b, c] = documents.map(({ docno }) => docno);
  const lines = (rows) => rows.map(([topic, docno, score]) => `${topic} Q0 ${docno} 1 ${score} x\n`).join('');
  const run = await readRun(
    scratch.write(
      'a.run',
      lines([
        ['t0', a, 1e-12],
        ['t0', 'nil', 3],
        ['t0', c, 2],
        ['t0', b, 1],
        ['t9', a, 1],
      ]),
    ),
    quiet,
  );
  scratch.write(
    'b.run',
    lines([
      ['t0', b, -2],
      ['t0', a, -5],
    ]),
  );
  scratch.write('p r.csv', `\ufeffdocno,rank\r\n"${a}",3e-14\r\n\r\n${c},7,\r\nnil,1`);
  const qrels = new Map([
    [
      't0',
      new Map([
        [a, 2],
        [b, -2],
      ]),
    ],
  ]);
  const warnings = [];
  const features = ['Prior("p r.csv",missing=-1)', 'RunScore(b.run)'];
  const dataset = await compute({ run, features, qrels, unjudged: 0.5, folder: scratch.root }, (said) =>
    warnings.push(said),
  );
  expect(dataset).toMatchObject({ features: ['score', ...features], topics: ['t0'], docnos: [c, b, a] });
  expect([...dataset.values, ...dataset.labels]).toEqual([2, 7, -5, 1, -1, -2, 1e-12, 3e-14, -5, 0.5, 0, 2]);
  for (const part of [
    '1 result whose docno the index lacks',
    '1 topic that the topics lack',
    'ignored 1 docno',
    'lacks some candidates',
    'negative grade',
    'no candidate for 5 topics',
  ])
    expect(warnings.join('\n')).toContain(part);
  const comma = scratch.write('comma.csv', `${a};1\n${b};1,5\n`);
  await expect(compute({ features: [`Prior("${comma}")`] })).rejects.toThrow('comma.csv:2: expected a docno');
});

test.each(['none', 'zscore'])(
  'the file reads back as the dataset in memory, normalised by %s',
  async (normalisation) => {
    const options = { features: ['PL2', 'SDM', 'Coverage'], normalisation };
    const { origin: _, ...read } = await readLetor(await write(options), quiet);
    expect(read).toEqual(await compute(options));
  },
);

test('workers write the same bytes', async () => {
  const local = openLocalRunner(2, { warn: quiet, begin: () => ({ update() {}, end() {} }) });
  const runner = { jobs: 2, map: (kind, job) => local.map(kind, { ...job, seconds: 100 }) };
  const options = { features: ['PL2', 'DFRDependence'] };
  expect(text(await write(options, runner).finally(() => local.close()))).toBe(text(await write(options)));
});

test('re-ranking equals features and then ltr-apply, and refuses another first stage', async () => {
  const options = {
    sample: { ...sample, expand: 'Bo1(terms=4)', proximity: ['SDM'] },
    features: ['pl2(7)', 'WMODEL:BM25', 'Length(title)'],
  };
  const { features } = await compute(options);
  expect(features).toEqual([
    'Sample(InL2,proximity=[SDM],expand=Bo1(terms=4))',
    'PL2(c=7)',
    'WMODEL:BM25',
    'Length(title)',
  ]);
  const model = scratch.write(
    'model.json',
    modelText({ kind: 'linear', features, normalisation: 'minmax', base: 0, weights: [0.1, 1, -0.3, 2] }),
  );
  const inputs = [
    '-i',
    index.view.folder,
    '-t',
    scratch.write('topics.tsv', topics.map((each) => `${each.id}\t${each.text}\n`).join('')),
  ];
  const run = succeed(['retrieve', ...inputs, '-k', '60', '--rerank', model, '--tag', 'x']);
  expect(succeed(['ltr-apply', model, await write(options), '--tag', 'x'])).toBe(run);
  const [output, foreign] = [
    scratch.fresh('run'),
    scratch.write('ranklib.txt', '## Coordinate Ascent\n1:0.1 2:1 3:-0.3 4:2'),
  ];
  const writing = { output, tag: 'x', normalisation: 'minmax' };
  await applyModel(foreign, await write({ ...options, normalisation: 'minmax' }), writing, quiet);
  expect(text(output)).toBe(run);
  const again = (own) => rerank(index, topics, { model, ...writing, ...options, ...own }, inlineRunner, quiet);
  await again({ model: foreign });
  expect(text(output)).toBe(run);
  await expect(again({ model: foreign, features: [] })).rejects.toThrow('only numbers its features');
  await expect(again({ features: options.features.toReversed() })).rejects.toThrow('another order');
  await expect(again({ normalisation: 'sum' })).rejects.toThrow('trained with the normalisation minmax');
  expect(whippet(['retrieve', ...inputs, '-m', 'BM25', '--rerank', model])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('this one is Sample(BM25)'),
  });
});

test("LightGBM's layout keeps its topics and docnos beside it", async () => {
  const options = { features: ['PL2'] };
  const { features } = await compute(options);
  const model = scratch.write(
    'two.json',
    modelText({ kind: 'linear', features, normalisation: 'none', base: 0, weights: [1, 2] }),
  );
  const runs = [];
  for (const layout of ['letor', 'lightgbm']) {
    await applyModel(model, await write({ ...options, layout }), { output: scratch.path('run') }, quiet);
    runs.push(text(scratch.path('run')));
  }
  expect(runs[1]).toBe(runs[0]);
});

test('what the index cannot give is refused, with the flag that would give it', async () => {
  const bare = await indexDocuments(scratch, documents.slice(0, 5));
  const causes = {
    SDM: '--positions',
    BM25F: '--fields',
    'Length(title)': '--fields',
    Lenght: 'Did you mean "Length"',
    'pl2(c=1)': 'named twice',
    'QI:StaticFeature(OIS,x)': 'Prior(FILE)',
  };
  for (const [name, cause] of Object.entries(causes))
    await expect(featureDataset(bare, topics, { sample, features: ['PL2', name] }, undefined, quiet)).rejects.toThrow(
      cause,
    );
});

test('a features.list may have comments, blanks and any line ends', async () => {
  const list = scratch.write('features.list', '\ufeff#a\r\n WMODEL:BM25\t# b\r\n\r\nPrior("#1")#c\nQI:Dl');
  expect(await readFeatureList(list, quiet)).toEqual(['WMODEL:BM25', 'Prior("#1")', 'QI:Dl']);
  await expect(readFeatureList(scratch.write('empty.list', '#a\n'), quiet)).rejects.toThrow('names no feature');
});
