import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { matchQrels } from '../../src/evaluation/qrels-checks.ts';
import { readTopicFiles } from '../../src/formats/topics/read.ts';
import { indexDocuments } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();

/** What is said of qrels in which each of `judged` has each of `docnos` as relevant. */
function findings(judged, docnos, subjects) {
  const qrels = new Map(judged.split(' ').map((id) => [id, new Map(docnos.split(' ').map((docno) => [docno, 1]))]));
  const said = [];
  try {
    matchQrels(qrels, subjects, (message) => said.push(message));
  } catch (error) {
    said.push(`${error.name}: ${error.message}`);
  }
  return said.join('\n');
}

test.each([
  ['1 2', '2 1', /^$/],
  ['1 2 3', '1 2', /^the qrels lack 1 topic: 3\.$/],
  ['2 3 4', '1 2 3', /^the qrels lack 1 topic: 4; the topics lack 1 judged topic: 1\.$/],
  ['1 2 4 8', '1 2 3 4', /^the qrels lack.* up to 8 with gaps.* from 1 to 4 .*Use --topic-ids position\.$/],
  ['007 100', '7 100', /^the qrels lack.*leading zeros: 007 against 7\. Use --topic-ids number/],
  ['7', '007', /^InputError.*leading zeros: 7 against 007\. Spell them alike/],
  ['MB001 MB002', '1 2', /^InputError.*surrounds the number: MB001 against 1 and MB002 against 2\. Use/],
  ['1.0', '1', /a decimal point: 1.0 against 1\. Spell/],
  ['q1', 'Q1', /letter case: q1 against Q1/],
  ['51 52', '1 2', /^InputError: no topic is judged\. The topics have 51 and 52; the qrels have 1 and 2\. Ids must/],
])('topics %s against qrels for %s', (ids, judged, message) => {
  expect(findings(judged, 'a', { topics: ids.split(' ').map((id) => ({ id })) })).toMatch(message);
});

test.each([
  ['FT-1 FT-2', 'FT-2', /^$/],
  [
    'FT-1 FT-2',
    'FT-2 LA-9',
    /^the index lacks 1 of the 2 judged documents, 1 of them relevant: LA-9\..*FT-1, FT-2\. No run/,
  ],
  ['FT-1 FT-2', 'ft-1 ft-2', /^InputError.*letter case: the qrels have ft-1 where the index has FT-1/],
  ['doc1 doc2', '1 2', /a prefix: the qrels have 1 where the index has doc1/],
  ['1 2', 'D1 D2', /a prefix: the qrels have D1 where the index has 1/],
  ['007 100', '7 100', /^the index lacks.*leading zeros: the qrels have 7 where the index has 007/],
  ['a.txt b.txt', 'a b', /a suffix: the qrels have a where the index has a\.txt/],
])('an index of %s against judgements of %s', async (held, judged, message) => {
  const documents = held.split(' ').map((docno) => ({ docno, title: [], text: ['owl'] }));
  expect(findings('1', judged, { index: await indexDocuments(scratch, documents) })).toMatch(message);
});

test('topic ids may come from the number in each id, or from position over all files', async () => {
  const files = [scratch.write('one.tsv', 'MB007\towls\n'), scratch.write('two.tsv', '301-AH\tweirs\n')];
  const idsBy = async (ids) => (await readTopicFiles(files, { ids }, () => {})).map(({ id }) => id);
  expect([await idsBy('number'), await idsBy('position')]).toEqual([
    ['7', '301'],
    ['1', '2'],
  ]);
  files.push(scratch.write('three.tsv', '3_1\totters\n'));
  await expect(idsBy('number')).rejects.toThrow('three.tsv:1: --topic-ids number needs exactly one number');
});

describeShared('Cranfield', () => {
  test('eval explains its numbering, and the way out that it names works', () => {
    const file = (name) => shared(`data/collections/cranfield-trec/${name}`);
    const [index, run] = [scratch.fresh('index'), scratch.fresh('run')];
    succeed(['index', file('cran.all.1400.xml'), '-i', index]);
    const evaluated = (...flags) => {
      succeed(['retrieve', '-i', index, '-t', file('cran.qry.xml'), '-k', '100', '-o', run, ...flags]);
      const { stdout, stderr } = whippet(['eval', '-m', 'map', file('cranqrel.trec.txt'), '-'], {
        input: readFileSync(run),
      });
      return { map: Number(stdout.split('\t')[2]), stderr };
    };
    expect(evaluated().stderr).toMatch(/up to 365 with gaps.* 1 to 225 .*Retrieve again with --topic-ids position/);
    const { map, stderr } = evaluated('--topic-ids', 'position');
    expect(stderr).toBe('');
    expect(map).toBeGreaterThan(0.29);
  });
});
