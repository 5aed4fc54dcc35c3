import { writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { expect, test } from 'vitest';
import { readTopics } from '../../src/formats/topics/read.ts';
import { Index } from '../../src/index/read/reader.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { openRanker } from '../../src/search/ranker.ts';
import { seeded } from '../support/collections.ts';
import { describePacked, pack } from '../support/packing.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const random = seeded(3);
const ODD = ['##ing', 'The', 'the', '^', '(', '"', 'a b', 'é', '%20', '__proto__', '{1}'];
const word = () => (random() < 0.1 ? ODD[Math.floor(random() * ODD.length)] : `t${Math.floor(400 ** random())}`);
const vectorOf = (size, most) =>
  Object.fromEntries(Array.from({ length: Math.floor(random() * size) }, () => [word(), Math.floor(most ** random())]));
const lines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

function file(text) {
  const path = scratch.fresh('input.json');
  writeFileSync(path, text);
  return path;
}

async function indexed(texts, options = {}, warn = () => {}) {
  const settings = { corpus: [texts].flat().map(file), index: scratch.fresh('index'), ...options };
  await buildIndex(settings, inlineRunner, warn);
  return Index.open(settings.index);
}

test('Impact gives the plain dot product, over runs, an array and an append', async () => {
  const documents = Array.from({ length: 5000 }, (_, i) => ({
    id: `d${i}`,
    contents: `text ${i}`,
    vector: vectorOf(60, 65_536),
  }));
  const options = { index: scratch.fresh('index'), append: true, memory: 1 << 20, storeText: true };
  await indexed(lines(documents.slice(0, 4000)), options);
  const index = await indexed(JSON.stringify(documents.slice(4000), null, 1), options);
  expect([index.text(4321), index.term('text').documents]).toEqual(['text 4321', 0]);
  const queries = Array.from({ length: 40 }, (_, qid) => ({ qid, vector: { t1: 0.25, ...vectorOf(30, 300) } }));
  const topics = await readTopics(file(lines(queries)), {}, () => {});
  for (const [i, { vector }] of queries.entries()) {
    const weights = Object.entries(vector);
    const dot = (own) =>
      weights.reduce((sum, [term, weight]) => sum + (Object.hasOwn(own, term) ? weight * own[term] : 0), 0);
    const all = documents.map(({ id, vector }) => [id, dot(vector)]).filter(([, score]) => score > 0);
    const depth = i % 2 ? 10 : 1000;
    const { documents: found, scores } = openRanker(index, { model: 'Impact', depth }).rank(topics[i].text, () => {});
    const expected = all.sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? 1 : -1)).slice(0, depth);
    expect(Array.from(found, (document, rank) => [index.docno(document), scores[rank]]).join()).toBe(expected.join());
  }
});

test('weights are scaled and rounded, and what is lost is counted', async () => {
  const warnings = [];
  const text = `{"id":"a","vector":{"x":1.255e0,"y":0.004,"z":2,"z":1,"":1,"\\u0000":1,"${'w'.repeat(256)}":1}}`;
  const options = { index: scratch.fresh('index'), append: true };
  await indexed(text, { ...options, reading: { weightScale: 10 } }, (warning) => warnings.push(warning));
  expect(warnings.join()).toMatch(/dropped 3 terms.*left out 1 term whose/);
  const index = await indexed('{"id":"b","vector":{"x":0.7}}', options);
  expect([...index.postings(index.term('x')).frequencies, index.term('z').frequency, index.length(0)]).toEqual([
    13, 7, 30, 43,
  ]);
  await expect(indexed(text, { ...options, reading: { weightScale: 100 } })).rejects.toThrow(
    /differs from the index \(10\)/,
  );
  await expect(indexed('d\totter\ne\tweir\n', options)).rejects.toThrow(/would mix them/);
});

test('a skipped document leaves no weight or text behind', async () => {
  const text = '{"id":"a","contents":"lost","vector":{"x":5,"y":-1}}\n{"id":"b","contents":"kept","vector":{"x":2}}\n';
  const index = await indexed(text, { storeText: true, reading: { skipErrors: true } });
  expect([index.docno(0), index.length(0), index.term('x').frequency, index.text(0)]).toEqual(['b', 2, 2, 'kept']);
});

const GOOD = '{"id":"a","vector":{"x":1}}\n';
test.each([
  [`${GOOD}{"id":"b","vector":{"x":0.5}}`, {}, /:2: the weight "0.5" is not a whole number.*--weight-scale/],
  [`${GOOD}{"id":"b","vector":{"x":-1}}`, {}, /:2: .*not a number of 0 or more/],
  [`${GOOD}{"id":"b","vector":{"x":65536}}`, {}, /:2: .*over 65535/],
  [`${GOOD}{"id":"b","vector":{"x":"1"}}`, {}, /:2: .*expected a number/],
  [`${GOOD}{"id":"b","text":"x"}`, {}, /:2: .*no object "vector"/],
  [GOOD + GOOD, {}, /:2: the docno "a" is also at/],
  [[GOOD, 'd\totter\ne\tweir\n'], {}, /would mix them/],
  [['d\totter\ne\tweir\n', GOOD], {}, /would mix them/],
  [GOOD, { positions: true }, /no fields or positions/],
  [GOOD, { stemmer: 'porter' }, /not analysed/],
  ['d\totter\ne\tweir\n', { reading: { weightScale: 2 } }, /--weight-scale applies to/],
])('%j with %j is refused', async (texts, options, message) => {
  await expect(indexed(texts, options)).rejects.toThrow(message);
});

test('text queries are taken verbatim, and a wrong model or a huge score is not silent', () => {
  const index = scratch.fresh('index');
  succeed(['index', file('{"id":"a","vector":{"The":3,"##ing":60000}}'), '-i', index]);
  const retrieve = (...flags) => whippet(['retrieve', '-i', index, ...flags]);
  expect(retrieve('-m', 'Impact', '--query', 'The The the ##ing').stdout).toMatch(/^1 Q0 a 1 60006(\.0+)? Impact\n$/);
  expect(retrieve('--query', 'The').stderr).toMatch(/use -m Impact/);
  expect(retrieve('-m', 'Impact', '-t', file('{"qid":1,"vector":{"##ing":40000}}')).stderr).toMatch(/could pass 2\^31/);
});

test('docnos keep their Unicode normalisation', async () => {
  const index = await indexed('cafe\u0301\totter\nb\tweir\n');
  expect(index.docno(0)).toBe('cafe\u0301');
  expect((await indexed('cafe\u0301\totter\ncaf\u00e9\tweir\n')).docno(1)).toBe('caf\u00e9');
});

describePacked('an archive of several formats', () => {
  function archive(...texts) {
    const paths = texts.map(file);
    return pack(`tar cf - ${paths.map((path) => basename(path)).join(' ')}`, '', dirname(paths[0]));
  }

  test('holds term vectors if all its members do', async () => {
    const index = await indexed([archive(GOOD, '[{"id":"b","vector":{"Running":5}}]')]);
    expect(index.view.contents.weightScale).toBe(1);
    expect(index.analyser.terms('Running')).toEqual(['Running']);
  });

  test('is refused if it mixes them with text', async () => {
    await expect(indexed([archive(GOOD, '{"id":"b","text":"otter"}\n')])).rejects.toThrow('would mix them');
  });
});
