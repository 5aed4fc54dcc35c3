import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Analyser } from '../../src/analysis/analyser.ts';
import { resolveAnalyser } from '../../src/analysis/settings.ts';
import { Index } from '../../src/index/read/reader.ts';
import { buildIndex } from '../../src/index/write/build.ts';
import { inlineRunner } from '../../src/jobs/inline.ts';
import { countTerms } from '../../src/search/query/query.ts';
import { seeded } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';

const scratch = scratchFolder();
const settings = await resolveAnalyser({ preset: 'anserini' }, undefined, expect.fail);
const analyser = await Analyser.open(settings);

describeShared("Lucene's recorded tokens", () => {
  test('every string gives the same tokens and terms', () => {
    const lines = readFileSync(shared('anserini/reference/lucene-tokens.jsonl'), 'utf8').trim().split('\n');
    expect(lines.length).toBeGreaterThan(200);
    for (const { text, tokens, terms } of lines.map((line) => JSON.parse(line))) {
      expect(analyser.tokeniser.split(text), text).toEqual(tokens);
      // The lexicon cannot hold a longer term.
      expect(analyser.terms(text), text).toEqual(terms.filter((term) => Buffer.byteLength(term) <= 255));
    }
  });
});

test('punctuation joins letters or digits, and a possessive is removed', () => {
  const text = "The U.S.A.'s 1,000.5 otters' weir_gate: İZMİR's e-mail, a.1";
  expect(analyser.terms(text).join(' ')).toBe('u.s.a s 1,000.5 otter weir_gat izmir e mail 1');
});

test("a flag wins over the preset's choice", async () => {
  const choices = { preset: 'anserini', stemmer: 'none', stopwords: ['none'] };
  expect(await resolveAnalyser(choices, undefined, expect.fail)).toEqual({
    ...settings,
    stemmer: 'none',
    stopwords: [],
  });
});

test('the indexing kernel cuts text only where no token continues', async () => {
  const random = seeded(1);
  const pieces = [...`abS019__..,,:;''"#*-  ’אבア漢é\u0301\u200d\ufe0f\u20e3😀`, 'otters', 'the', 'x'.repeat(70)];
  const pick = () => pieces[Math.floor(random() * pieces.length)];
  const texts = Array.from({ length: 300 }, () => Array.from({ length: Math.floor(random() * 90) }, pick).join(''));
  texts.push('', 'the', "א'", '#\u20e3 *\ufe0f\u20e3');
  const corpus = scratch.path('corpus.jsonl');
  writeFileSync(corpus, texts.map((text, i) => `${JSON.stringify({ id: `${i}`, text })}\n`).join(''));
  await buildIndex({ corpus: [corpus], index: scratch.path('index'), preset: 'anserini' }, inlineRunner, () => {});
  const index = await Index.open(scratch.path('index'));
  const documents = texts.map((text) => analyser.terms(text)).filter((terms) => terms.length > 0);
  expect(index.statistics).toMatchObject({ documents: documents.length, tokens: documents.flat().length });
  for (const [term, count] of countTerms(documents.flat())) expect(index.term(term).frequency, term).toBe(count);
  index.close();
});
