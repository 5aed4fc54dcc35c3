// Limits on tokens and positions are refused, by name, where they cannot apply.
import { expect, test } from 'vitest';
import { buildSpladeIndex } from '../../src/index/embeddings/splade-index.ts';
import { resolveIndexSettings } from '../../src/index/write/settings.ts';

const quiet = () => {};

test.each([
  ['--keep-words', { keepWords: ['it'] }],
  ['--max-tokens', { maxTokens: 5 }],
  ['--block-size', { blockSize: 2 }],
  ['--max-position', { maxPosition: 0 }],
])('a SPLADE index refuses %s before it loads the model and encodes the corpus', async (flag, options) => {
  await expect(buildSpladeIndex({ kind: 'splade' }, options)).rejects.toThrow(`Leave ${flag} out.`);
});

test('an append with another limit is told the limit of the index, even if it is 0', async () => {
  const existing = await resolveIndexSettings({ positions: true, maxPosition: 0 }, undefined, quiet);
  await expect(resolveIndexSettings({ maxPosition: 3 }, existing, quiet)).rejects.toThrow('(maxPosition: 0)');
});
