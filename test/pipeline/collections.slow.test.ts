import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readTopics } from '../../src/formats/topics/read.ts';
import { whippetIn } from '../support/in-process.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const sample = (file) => resolve('share/sample', file);
const read = (name) => readFileSync(scratch.path(name), 'utf8');
const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

/** The sample's first 20 topics become a BEIR folder, and the others a collection whose qrels number them by position. */
beforeAll(async () => {
  const topics = await readTopics(sample('topics.trec'), {}, expect.fail);
  const rows = readFileSync(sample('qrels'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  const judging = (first, last) => rows.filter(([id]) => id >= first && id <= last);
  const documents = readFileSync(sample('documents.trec'), 'utf8').matchAll(
    /<DOCNO>\s*(\S+?)\s*<\/DOCNO>(.*?)<\/DOC>/gs,
  );
  const corpus = Array.from(documents, ([, _id, text]) => ({ _id, text: text.replace(/<.*?>/g, ' ') }));
  scratch.write('beir/corpus.jsonl', jsonLines(corpus.slice(0, -20)));
  scratch.write('beir/queries.jsonl', jsonLines(topics.slice(0, 20).map(({ id, text }) => ({ _id: id, text }))));
  for (const [split, own] of Object.entries({ train: judging(1, 10), test: judging(11, 20) }))
    scratch.write(`beir/qrels/${split}.tsv`, own.map(([id, , docno, grade]) => `${id}\t${docno}\t${grade}\n`).join(''));
  scratch.write(
    'topics.tsv',
    topics
      .slice(20)
      .map(({ id, text }) => `q${id}\t${text}\n`)
      .join(''),
  );
  scratch.write(
    'qrels',
    judging(21, 30)
      .map(([id, ...rest]) => `${id - 20} ${rest.join(' ')}\n`)
      .join(''),
  );
});

const HEAD = 'depth: 20\ntrials: 100\njobs: 1\ncache: cache\nfolds: 2\nmeasures: [AP, P@5]\n';
const PLAIN = `{ corpus: ${sample('documents.trec')}, topics: topics.tsv, qrels: qrels, topic-ids: position }`;
const collections = (beir = 'beir') => `collections:\n  beir: ${beir}\n  plain: ${PLAIN}\n`;
const SYSTEMS = 'systems:\n  bm25: [retrieve: BM25]\n  tuned: [retrieve: "PL2(c=[1,5])"]\n';
const LEARNED = '[retrieve: "BM25(b=[0.2,0.9])", features: [PL2, Length], learn: ListNet(rounds=3)]';

function run(name, text, flags = '') {
  scratch.write(`${name}.yaml`, HEAD + text);
  return whippetIn(scratch.root, `run ${name}.yaml ${flags}`.trim());
}

test('each collection gets the results of an experiment of its own, and is planned, cached and verified', async () => {
  const config = `${collections()}${SYSTEMS}columns: [P@5]\ndisplay-names: { bm25: Okapi, beir: BEIR }\ndigits: 2\n`;
  const states = async () => {
    const { collections } = JSON.parse((await run('all', config, '--dry-run --json')).stdout);
    return Object.values(collections).map(({ systems }) => systems[1].stages[0].state);
  };
  expect(await states()).toEqual(['to run', 'to run']);
  const { stdout, error } = await run('all', config);
  expect(error).toBeUndefined();
  expect(stdout).toContain(read('all-results/table.txt'));
  expect(stdout).toMatch(/^System +BEIR +plain +Mean\nOkapi( +0\.\d\d){3}\ntuned/m);
  expect(await states()).toEqual(['cached', 'cached']);

  const table = JSON.parse(read('all-results/table.json'));
  const alone = { beir: 'corpus: beir\ntopics: beir\nqrels: beir\n', plain: `<<: ${PLAIN}\n` };
  for (const [name, keys] of Object.entries(alone)) {
    await run(name, keys + SYSTEMS, '--no-cache');
    expect(table.collections[name]).toEqual(JSON.parse(read(`${name}-results/table.json`)));
    expect(read(`all-results/collections/${name}/runs/tuned.run`)).toBe(read(`${name}-results/runs/tuned.run`));
    expect(read('all-results/report.html')).toContain(`href="collections/${name}/report.html"`);
  }
  const [one, other] = Object.values(table.collections).map(({ systems }) => systems[1].scores[0].mean);
  expect(table.systems[1].scores[0]).toEqual({ measure: 'AP', mean: (one + other) / 2 });
  expect(read('all-results/table.csv')).toContain(`\nmean,tuned,AP,${(one + other) / 2},`);

  expect((await run('all', config)).status.join()).toContain('plain, tuned: cached');
  expect((await run('all', config, '--verify')).stdout).toMatch(/^identical/);
  const edited = await run('all', config.replace('position', 'position, depth: 5'), '--verify');
  expect(edited.stdout).toMatch(/setting plain\/depth differs.*result collections\/plain\/runs\/bm25.run differs/s);
  expect(edited.stdout).not.toContain('beir');
});

test('a system that is fitted on one collection sees no label of the others, nor of its own test set', async () => {
  const split = '{ corpus: beir, qrels: "beir:train", test-qrels: beir }';
  const config = `${collections(split)}systems:\n  moved: { fit-on: beir, stages: ${LEARNED} }\n  local: ${LEARNED}\n`;
  const model = (name, system) => read(`moved-results/collections/${name}/models/${system}/all.json`);
  const plan = async () => (await run('moved', config, '--dry-run')).stdout;
  expect(await plan()).toMatch(/learn .* to run, fitted on beir/);
  const { stdout, error } = await run('moved', config);
  expect(error).toBeUndefined();
  expect(stdout).toContain('moved was fitted on beir.');
  expect(await plan()).not.toContain('to run');
  expect(model('plain', 'moved')).toBe(model('beir', 'local'));
  expect(model('plain', 'moved')).not.toBe(model('plain', 'local'));

  const saved = () => ['beir', 'plain'].map((name) => read(`moved-results/collections/${name}/runs/moved.run`));
  const [before, local] = [saved(), model('plain', 'local')];
  const scramble = (file) =>
    scratch.write(
      file,
      read(file).replace(/\d$/gm, (grade) => 2 - grade),
    );
  for (const file of ['qrels', 'beir/qrels/test.tsv']) scramble(file);
  await run('moved', config);
  expect(saved()).toEqual(before);
  expect(model('plain', 'local')).not.toBe(local);
  scramble('beir/qrels/train.tsv');
  await run('moved', config);
  expect(saved()[1]).not.toBe(before[1]);
});

test('a borrowed fit searches with the depth and the exclusions of the collection that it is tested on', async () => {
  const systems = 'systems:\n  s: { fit-on: beir, stages: [retrieve: "BM25(b=[0.2,0.9])"] }\n';
  const ranked = async (beir, plain) => {
    const config = `collections:\n  beir: { corpus: beir${beir} }\n  plain: ${PLAIN.replace(' }', `${plain} }`)}\n`;
    expect((await run('loan', config + systems)).error).toBeUndefined();
    return read('loan-results/collections/plain/runs/s.run').match(/(?<=^1 Q0 )\S+/gm);
  };
  const usual = await ranked('', '');
  scratch.write('one.tsv', `1\t${usual[0]}\n`);
  expect(await ranked(', depth: 2', ', depth: 5, exclude-docs: one.tsv')).toEqual(usual.slice(1, 6));
  expect(await ranked(', exclude-docs: one.tsv', '')).toEqual(usual);
});

test('a warning that several collections share is given once', async () => {
  const { warnings } = await run('twice', `collections: { a: beir, b: beir }\n${SYSTEMS}`);
  expect(warnings.filter((message) => message.includes('judged doc'))).toEqual([expect.stringMatching(/^a and b: /)]);
});

const fitOn = (name, stages = LEARNED) => `systems:\n  s: { fit-on: ${name}, stages: ${stages} }\n`;

test.each([
  [`collections: [beir]\n${SYSTEMS}`, 'collections: expected names'],
  [collections('topics.tsv') + SYSTEMS, 'collections.beir: topics.tsv is not a collection'],
  [collections('{ corpus: topics.tsv }') + SYSTEMS, 'collections.beir: it needs topics'],
  [collections('{ corpus: beir, measure: AP }') + SYSTEMS, 'collections.beir: there is no key "measure"'],
  [collections('{ corpus: beir, topics: absent }') + SYSTEMS, 'collection beir: absent: no such file'],
  [`collections: { ../up: beir }\n${SYSTEMS}`, 'cannot name a collection'],
  [`${collections()}${SYSTEMS}columns: [nDCG@10]`, 'there is no column "nDCG@10"'],
  [collections() + fitOn('other'), 'fit-on: expected one of beir or plain'],
  [collections() + fitOn('beir', '[retrieve: BM25]'), 'no learner and no values to search'],
  [`collections: { a: beir, b: beir }\n${fitOn('a')}`, 'tested on 10 topics that it is fitted on in a'],
  [`${collections()}${fitOn('beir')}  t: { fit-on: plain, stages: [fuse: [s, [retrieve: DPH]]] }`, 'Fit both on one'],
])('refuses %j before any work', async (config, message) => {
  const { error, status } = await run('bad', config);
  expect([error, status]).toEqual([expect.stringContaining(message), []]);
});
