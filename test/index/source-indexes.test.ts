import { beforeAll, expect, test } from 'vitest';
import { describeIndex } from '../../src/index/inspection.ts';
import { indexDocuments, randomDocuments } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';
import { derive, runOf } from '../support/shapes.ts';

const scratch = scratchFolder();
const LAYOUT = { fields: ['title'], positions: true, storeText: true };
const documents = randomDocuments(4, 400);
let whole;
let halves;

beforeAll(async () => {
  whole = await indexDocuments(scratch, documents, LAYOUT);
  halves = [
    await indexDocuments(scratch, documents.slice(0, 250), { ...LAYOUT, partitions: 2, partitionBy: 'term' }),
    await indexDocuments(scratch, documents.slice(250), { ...LAYOUT, partitions: 3 }),
  ];
});

async function expectWhole(index) {
  const seen = async (each) => [
    await runOf(scratch, each, ['w1 w2 w30', 'w7 w1'], { proximity: ['SDM'] }),
    documents.map((_, i) => [each.docno(i), each.text(i), each.length(i, 0)]),
    each.view.contents.terms,
  ];
  expect(await seen(index)).toEqual(await seen(whole));
}

test('indexes merge into the index of all their documents, which names their sources', async () => {
  const merged = await derive(scratch, halves);
  await expectWhole(merged);
  const { sources, partitioning } = describeIndex(merged);
  expect([sources, partitioning]).toEqual([halves.flatMap((half) => describeIndex(half).sources), undefined]);
});

test('an index is appended to another, and partitioned in its own folder', async () => {
  const first = await derive(scratch, halves[0]);
  const index = first.view.folder;
  await expectWhole(await derive(scratch, halves[1], { index, append: true }));
  await expectWhole(await derive(scratch, first, { index, force: true, partitions: 3 }));
});

test('a repeated docno names both indexes, or is settled by --duplicates', async () => {
  const refusal = derive(scratch, [halves[0], whole]);
  await expect(refusal).rejects.toThrow(`is also at ${halves[0].view.folder}`);
  await expect(refusal).rejects.toThrow(whole.view.folder);
  await expectWhole(await derive(scratch, [halves[0], whole], { duplicates: 'first', partitions: 4 }));
  await expectWhole(await derive(scratch, [halves[1], whole], { duplicates: 'last' }));
});

test('indexes that differ, and options that cannot apply, are refused', async () => {
  const other = (options) => indexDocuments(scratch, randomDocuments(9, 3, { prefix: 'x' }), { ...LAYOUT, ...options });
  for (const [options, flag] of [
    [{ stemmer: 'porter' }, '--stemmer'],
    [{ fields: [] }, '--fields'],
    [{ positions: false }, '--positions'],
  ])
    await expect(derive(scratch, [whole, await other(options)])).rejects.toThrow(`differs in ${flag} from`);
  await expect(derive(scratch, whole, { stemmer: 'weak' })).rejects.toThrow('--stemmer differs from the index');
  await expect(derive(scratch, whole, { reading: { tags: ['text'] } })).rejects.toThrow('--tags says how to read');
  await expect(derive(scratch, whole, { partitionBy: 'term' })).rejects.toThrow('goes with --partitions');
  await expect(derive(scratch, whole, { partitions: 5000 })).rejects.toThrow('from 1 to 1,024');
  const corpus = [whole.view.folder, scratch.write('more.tsv', 'a\tb\n')];
  await expect(derive(scratch, [], { corpus })).rejects.toThrow('add documents with --append');

  const [textless, warnings] = [await other({ storeText: false }), []];
  await expect(derive(scratch, [whole, textless], { storeText: true })).rejects.toThrow('has no stored text');
  const merged = await derive(scratch, [whole, textless], {}, (message) => warnings.push(message));
  expect([merged.text(0), warnings]).toEqual([undefined, [expect.stringContaining('left out the stored text')]]);
});

test('term vectors keep their scale and largest weight, and do not merge with text or another scale', async () => {
  const vectors = (id, weight, weightScale) => {
    const file = scratch.write(`${id}.jsonl`, `${JSON.stringify({ id, vector: { owl: weight, elk: 0.5 } })}\n`);
    return derive(scratch, [], { corpus: [file], reading: { weightScale } });
  };
  const [first, second] = [await vectors('a', 1.5, 10), await vectors('b', 4, 10)];
  const merged = await derive(scratch, [first, second], { partitions: 2, partitionBy: 'term' });
  expect(merged.view.contents).toMatchObject({ weightScale: 10, largestWeight: 40 });
  expect(await runOf(scratch, merged, ['owl elk'], { model: 'Impact' })).toMatch(
    /^q0 Q0 b 1 45\.0+ .*\nq0 Q0 a 2 20\.0+ /,
  );
  for (const other of [await vectors('c', 1, 100), whole])
    await expect(derive(scratch, [first, other])).rejects.toThrow('differs in --weight-scale');
});
