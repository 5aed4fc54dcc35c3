import { expect, test } from 'vitest';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const TREC = '<DOC><DOCNO>1</DOCNO><TITLE>otter</TITLE><TEXT>weir</TEXT></DOC>\n';

test.each([
  ['--tags', TREC, { tags: ['text'] }],
  ['--skip-tags', TREC, { skipTags: ['title'] }],
  ['--text-keys', '{"id":"1","title":"otter","text":"weir"}\n', { textKeys: ['text'] }],
])('warns of a field that %s leaves empty', async (flag, text, reading) => {
  const warnings = [];
  const options = { corpus: [scratch.write(`corpus${flag}`, text)], index: scratch.fresh('index'), reading };
  await buildIndex({ ...options, fields: ['title', 'text', 'else'] }, inlineRunner, (each) => warnings.push(each));
  expect(warnings).toEqual([expect.stringMatching(`"title" is empty .* ${flag} `)]);
});
