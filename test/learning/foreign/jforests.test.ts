// Compares scores with those that Jforests itself gave. test/fixtures/peers/README.md says how they were made.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixture } from '../../../scripts/peers/cases.mjs';
import { applyModel } from '../../../src/learning/foreign/apply-file.ts';
import { scoresOf } from '../../support/reference.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { succeed } from '../../support/whippet.ts';

const scratch = scratchFolder();
const [MODEL, STATISTICS] = ['model.xml', 'jforests-feature-stats.txt'].map((name) => fixture(`jforests/${name}`));
const ROWS = fixture('inputs/counts.letor');
const statistics = readFileSync(STATISTICS, 'utf8');
const recorded = readFileSync(fixture('jforests/scores.txt'), 'utf8').match(/\S+/g).map(Number);
const keys = [...readFileSync(ROWS, 'utf8').matchAll(/qid:(\d+) .* (\S+)$/gm)].map(
  ([, qid, docno]) => `${qid} ${docno}`,
);

function countWrong(run) {
  const scores = scoresOf(run);
  return recorded.filter((score, row) => !(Math.abs(scores.get(keys[row]) - score) < 1e-8)).length;
}

/** Applies a copy of the model, with this text as MODEL.features. */
async function applyWith(text) {
  const model = scratch.write(scratch.fresh('model').slice(scratch.root.length), readFileSync(MODEL));
  if (text !== undefined) scratch.write(`${model}.features`.slice(scratch.root.length), text);
  const [output, warnings] = [scratch.fresh('run'), []];
  await applyModel(model, ROWS, { output }, (message) => warnings.push(message));
  return { wrong: countWrong(readFileSync(output, 'utf8')), warnings };
}

test("with its statistics, a model gives Jforests' scores on counts and on a log scale", async () => {
  expect(recorded).toHaveLength(250);
  expect(await applyWith(statistics)).toEqual({ wrong: 0, warnings: [] });
  expect(await applyWith(`\ufeff${statistics.replaceAll('\n', '\r\n')}`)).toEqual({ wrong: 0, warnings: [] });
  expect(countWrong(succeed(['ltr-apply', MODEL, ROWS, '--jforests-statistics', STATISTICS]))).toBe(0);
});

test('a model that is exported for LightGBM keeps those scores', () => {
  const exported = scratch.write('exported.txt', succeed(['ltr-export', MODEL, '--jforests-statistics', STATISTICS]));
  expect(countWrong(succeed(['ltr-apply', exported, ROWS]))).toBe(0);
});

test('missing statistics, or those of other data, draw a warning', async () => {
  const { wrong, warnings } = await applyWith(undefined);
  expect(wrong).toBeGreaterThan(0);
  expect(warnings).toEqual([expect.stringContaining('without its feature statistics')]);
  const other = await applyWith(statistics.replace('\t7.0', '\t9.0'));
  expect(other.warnings).toEqual([expect.stringContaining('trained with other statistics')]);
});

test('damaged statistics are refused', async () => {
  await expect(applyWith(statistics.replace('\t7.0', ''))).rejects.toThrow('.features:3');
  await expect(applyWith(statistics.replace(/^4\t.*/m, ''))).rejects.toThrow('splits on feature 4');
});
