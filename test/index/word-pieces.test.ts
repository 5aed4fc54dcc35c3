import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();

test('the tokeniser verbatim splits text at white space only, and documents without terms are counted', () => {
  const pieces = ['[CLS]', 'the', 'Ot', '##ters', '▁café', ',', `a-${'b'.repeat(70)}.c`];
  const blanks = Array.from({ length: 10 }, (_, i) => `e${i}\t \n`).join('');
  const corpus = scratch.write('pieces.tsv', `a\t${pieces.join(' ')}\r\n${blanks}`);
  const index = scratch.path('index');
  const { stderr } = whippet(['index', corpus, '-i', index, '--tokeniser', 'verbatim']);
  expect(stderr).toMatch(/10 of the 11 documents have no terms.*11 documents \(10 without terms\), 7 terms/s);
  const inspect = (...words) => JSON.parse(succeed(['inspect', '-i', index, '--json', ...words]));
  expect(inspect().emptyDocuments).toBe(10);
  expect(new Set(inspect('--doc', 'a').terms.map(({ term }) => term))).toEqual(new Set(pieces));
});
