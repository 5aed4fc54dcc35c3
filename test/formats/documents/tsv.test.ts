import { expect, test } from 'vitest';
import { contentReader } from '../../support/corpus.ts';
import { scratchFolder } from '../../support/scratch.ts';

const read = contentReader(scratchFolder());

test.each([
  'a\totter\nb\tweir',
  'a\totter\r\n\r\n\t\r\n b \tweir\r\n',
  'docno\ttext\n"a"\totter\n""\t""\n"b"\tweir\n',
  '\tText\tDoc ID\r\n0\totter\t"a"\r\n1\tweir\tb\r\n',
  '\ufeffa\totter\n\ufeffb\tweir\n',
])('reads %j', async (content) => {
  expect(await read(content)).toMatchObject({ documents: ['a: otter', 'b: weir'], warnings: [] });
});

test.each(['My corpus\n\na\totter', 'My corpus\t\na\totter', 'Corpus\t\na\totter', 'Corpus\t\nid\ttext\na\totter'])(
  'skips and mentions the title in %j',
  async (content) => {
    expect(await read(content)).toMatchObject({
      documents: ['a: otter'],
      warnings: [expect.stringMatching(/skipped 1 line of title/)],
    });
  },
);

test('keeps an empty document, markup, and text after further tabs', async () => {
  expect((await read('a\t\nb\t<DOC> &amp;\tmore', { fields: ['text'] })).documents).toEqual([
    'a: ',
    'b: <DOC> &amp;@1|more@1',
  ]);
});

test('columns are fields, by their header or their number', async () => {
  const table = 'id\turl\tTitle\tbody\na\tu\tt\tb\n';
  expect((await read(table, { fields: ['title', 'else'] })).documents).toEqual(['a: u@2|t@1|b@2']);
  expect((await read(table, { textKeys: ['body'], idKey: 'url' })).documents).toEqual(['u: b']);
  expect((await read('a\tt\tb\n', { fields: ['column3'] })).documents).toEqual(['a: t|b@1']);
});

test.each([
  ['a\tx\nb y\nc\tz', ':2: expected a docno and text'],
  ['a\tx\n\ty', ':2: the docno is empty'],
  ['a\t"x\ty\ny"\tz', ':2: the docno has a closing quote'],
  ['id\ttext\na\tx\ty', ':2: the header has 2 columns'],
])('refuses %j', (content, message) => expect(read(content)).rejects.toThrow(message));

test.each([
  ['"Otter"', '"Otter"'],
  ['The_"Otter"', 'The_"Otter"'],
  ['"Otter"_and_"Weir"', '"Otter"_and_"Weir"'],
  ['"""Otter"""', '"Otter"'],
  ['"Otter,_Devon"', 'Otter,_Devon'],
])('among rows without quotes, the cell %s is the docno %s', async (cell, docno) => {
  expect((await read(`${cell}\totter\nb\tweir\nc\tholt\n`)).documents[0]).toBe(`${docno}: otter`);
});
