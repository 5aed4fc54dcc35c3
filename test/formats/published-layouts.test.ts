// Topics, qrels, runs, priors and folds in the layouts that particular collections and tools publish.
import { describe, expect, test } from 'vitest';
import { readPriors } from '../../src/formats/priors.ts';
import { readQrels } from '../../src/formats/qrels/read.ts';
import { readRun } from '../../src/formats/runs/read.ts';
import { splitExpanded } from '../../src/formats/topics/expanded-text.ts';
import { readTopics } from '../../src/formats/topics/read.ts';
import { countingRepeats } from '../../src/formats/topics/repeated-words.ts';
import { readFoldFile } from '../../src/tuning/fold-file.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

/** What a reader gives for some content, and its warnings as one text. */
async function through(reader, content) {
  const warnings = [];
  const value = await reader(scratch.write('f', content), (each) => warnings.push(each));
  return [value, warnings.join('\n')];
}
const saying = (pattern) => (pattern ? expect.stringMatching(pattern) : '');

describe('topics', () => {
  const read = (content, options = {}) =>
    through(
      async (file, warn) => (await readTopics(file, options, warn)).map(({ id, text }) => `${id}=${text}`),
      content,
    );
  const position = { ids: 'position' };
  const turn = (number, text) => ({
    number,
    raw_utterance: text,
    manual_rewritten_utterance: `${text}!`,
    passage: 'no',
  });
  const cast = JSON.stringify([{ number: 7, title: 'no', turn: [turn(1, 'a'), turn(2, 'b')] }]);

  test.each([
    ['{"_id":"1","title":"","text":"otters"}', {}, ['1=otters'], /from "text", and left out "title"/],
    [
      '{"id":1,"title":"a","text":"x"}\n{"id":2,"title":" ","text":"b"}',
      {},
      ['1=a', '2=b'],
      /where that is empty from "text"/,
    ],
    ['{"id":1,"need":"a"}', {}, ['1=a'], /from "need"/],
    ['{"id":1,"text":"a","vector":[0.5,1]}', {}, ['1=a']],
    [cast, {}, ['7_1=a', '7_2=b'], /"raw_utterance", and left out "manual_rewritten_utterance"/],
    [cast, { fields: ['manual_rewritten_utterance'] }, ['7_1=a!', '7_2=b!']],
    [
      '[{"number":"9-1","turns":[{"turn_id":3,"utterance":"a"},{"turn_id":4,"participant":"System"}]}]',
      {},
      ['9-1_3=a'],
    ],
    ['{"id":1,"query":{"en":"a","de":"b"}}', { fields: ['query.de'] }, ['1=b']],
    [
      '<DOC>\n<DOCNO> 1 </DOCNO>\n a < b & c\n</DOC>\n<DOC><DOCNO>2</DOCNO><TEXT>d</TEXT></DOC>',
      {},
      ['1=a < b & c', '2=d'],
    ],
    [
      '<queries><query><qid>0001</qid><content>a</content><description>b</description></query></queries>',
      {},
      ['0001=a'],
    ],
    ['query,qid\nbarn owls,7\nriver weirs,8', {}, ['7=barn owls', '8=river weirs']],
    ['{"request_id":"r1","title":"a"}', {}, ['r1=a']],
    ['{"ref":"r1","id":5,"title":"a"}', { idKey: 'ref' }, ['r1=a']],
    ['text;Ref\na b;r1', { idKey: 'ref' }, ['r1=a b']],
    ['<t><topic ref="r1">a</topic></t>', { idKey: 'ref' }, ['r1=a']],
    ['{"question":"a","answer":["x"]}\n{"question":"b"}', position, ['1=a', '2=b']],
    ['["a","b"]', position, ['1=a', '2=b']],
    ['who, then\n2020 vote\nowls', position, ['1=who, then', '2=2020 vote', '3=owls']],
    ['question,answer\nwho is it,x\n"a, b",y', position, ['1=who is it', '2=a, b']],
    ['Our report,\nquestion,answer\nwho is it,x', position, ['1=who is it'], /as a title/],
    ['sep=,\nquestion,answer\nwho is it,x', position, ['1=who is it']],
    ['query\nowls', position, ['1=owls']],
    ["who is it\t['x']\nwhat now\t['y']", position, ['1=who is it', '2=what now'], /first column/],
    ['x\towls\ny\tweirs', position, ['1=owls', '2=weirs']],
    ['4 owls\n9 weirs', position, ['1=owls', '2=weirs']],
    ['<top><title>a</top>', position, ['1=a']],
  ])('%j with %j', async (content, options, topics, warning = undefined) =>
    expect(await read(content, options)).toEqual([topics, saying(warning)]),
  );

  test.each([
    ['{"qid":"1","lang":"en","point":[0.5,-0.25]}', /dense vectors/],
    ['{"id":1,"steps":[{"ask":"a","answer":"b"}]}', /"steps" holds nested data/],
    ['{"id":1,"query":{"en":"a","de":"b"}}', /nested data.*query\.en/],
    ['{"1":[{"ask":"a"}]}', /nested data/],
    ['<topic id="1"><steps><ask>a</ask><answer>b</answer></steps></topic>', /nested data/],
    ['{"number":null,"turn":[{"number":1,"text":"a"}]}', /id is empty/],
    ['{"question":"a"}', /--topic-ids position/],
    ['barn owls\nriver weirs', /--topic-ids position/],
  ])('%j is refused', (content, message) => expect(read(content)).rejects.toThrow(message));

  test('past the size limit, repeated words are counted, and each query is restored exactly', async () => {
    const queries = [
      `${'##s '.repeat(50)}${'( '.repeat(9)}a ab ${'2*é '.repeat(40)}a`,
      'short',
      `${'b '.repeat(99)}bb`,
    ];
    const file = Buffer.from(queries.map((query, i) => `${i}\t${query}`).join('\r\n'));
    async function shrunk(limit) {
      const chunks = Array.from({ length: Math.ceil(file.length / 7) }, (_, i) => file.subarray(7 * i, 7 * i + 7));
      const all = [];
      for await (const chunk of countingRepeats(chunks, limit)) all.push(chunk);
      return Buffer.concat(all);
    }
    expect(await shrunk(file.length)).toEqual(file);
    const small = await shrunk(500);
    expect(small.length).toBeLessThan(100);
    const topics = await readTopics(scratch.write('f', small), {}, () => {});
    expect(topics.map(({ text }) => splitExpanded(text).original)).toEqual(queries);
  });
});

test.each([
  ['0001 a L2\n0001 b L0', '0001 a 2|0001 b 0'],
  ['01 1410  0 0\n01 0046  0 0', '1 1410 1|1 46 1', /SMART/],
  ['     1     28\t0\t0.000000\r\n     1     35\t0\t0.000000\r\n', '1 28 1|1 35 1', /SMART/],
  ['qid cid score\n1 a 2', '1 a 2'],
  [
    '{"qid":0,"query":"x","answer_pids":[7,34952194402811905]}\n{"qid":1,"answer_pids":[]}',
    '0 7 1|0 34952194402811905 1',
  ],
  ['1 0 a 0.5\n1 0 b 2', '1 a 0.5|1 b 2', /1 fractional grade/],
  ['1 1 a 0\n1 2 a 2\n1 2 b 1', '1 a 2|1 b 1', /1 document has grades for several subtopics/],
])('the qrels %j', async (content, rows, warning = undefined) => {
  const read = async (file, warn) =>
    [...(await readQrels(file, warn))]
      .flatMap(([id, grades]) => [...grades].map((pair) => `${id} ${pair.join(' ')}`))
      .join('|');
  expect(await through(read, content)).toEqual([rows, saying(warning)]);
});

test.each([
  '1\t0\t1\t9.5\n1\t7\t2\t8\n',
  'qid pid rank score\n1 0 1 9.5\n1 7 2 8\n',
  '<SYSDESC>BM25 with 10 words, 2 runs</SYSDESC>\n1 0 0 1 9.5 x\n1 0 7 2 8 x\n',
])('the run %j', async (content) => {
  const read = async (file, warn) => (await readRun(file, warn)).ranking('1');
  expect(await through(read, content)).toEqual([{ docnos: ['0', '7'], scores: Float64Array.of(9.5, 8) }, '']);
});

test.each(['1 0 1 1\n1 0 2 1\n', '1 1 1 1\n1 1 2 1\n'])('the qrels %j are not taken for a run', (content) =>
  expect(through(readRun, content)).rejects.toThrow('If these are qrels'),
);

describe('priors', () => {
  async function read(file, warn) {
    const rows = [];
    for await (const { docnos, values } of readPriors(file, warn))
      rows.push(...docnos.map((id, i) => `${id}=${values[i]}`));
    return rows;
  }

  test.each([
    [',docno,pagerank\n0,a,0.5\n1,b,2\n'],
    ['pagerank,docno,\n0.5,a,0\n2,b,1\n'],
    [',0\na,0.5\nb,2\n'],
    ['prior\tdocno\n0.5\ta\n2\tb\n'],
    ['Priors 2024\ndocno prior\na 0.5\nb 2\n'],
    ['Our priors;;\n;;\ndocno;score;\n"a";0.5;\nb;2;\n', /as a title/],
    ['docno,url,inlinks,prior\na,x,7,0.5\nb,y,8,2\n', /priors from "prior", and left out "url" and "inlinks"/],
    ['0\ta\t0.5\n1\tb\t2\n', /docnos from "column 2"/],
  ])('%j', async (content, warning = undefined) =>
    expect(await through(read, content)).toEqual([['a=0.5', 'b=2'], saying(warning)]),
  );

  test.each([
    ['a,0,5\nb,1,25\n', /decimal commas/],
    [',docno\n0,a\n1,b\n', /no column of priors/],
    ['a NaN\nb 1\n', /f:1: expected a docno/],
    [`${'d 1\n'.repeat(40_000)}e x\n`, /f:40001: expected a docno/],
  ])('are refused (%#)', (content, message) => expect(through(read, content)).rejects.toThrow(message));
});

test.each([
  [{ 0: { training: [2, 3], testing: [1] }, 1: { training: [1], testing: [2, 3] } }, '1=0 2=1 3=1'],
  [
    [
      { train: [2], test: [1] },
      { train: [1], test: [2, 3] },
    ],
    '1=1 2=2 3=2',
    /training list of 1 fold: 1/,
  ],
  [{ only: { training: [1, 2], testing: [3] } }, '1=train 2=train 3=test'],
])('the folds %j', async (json, folds, warning = undefined) => {
  const read = async (file, warn) =>
    [...(await readFoldFile(file, ['1', '2', '3'], warn))].map((pair) => pair.join('=')).join(' ');
  expect(await through(read, JSON.stringify(json))).toEqual([folds, saying(warning)]);
});
