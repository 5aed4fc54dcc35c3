// Compares `eval` with the recorded output of trec_eval 9.0.4. test/fixtures/peers/README.md says how it was made.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixture, rowsOf } from '../../scripts/peers/cases.mjs';
import { EVALUATIONS, evaluationInputs, measureTable } from '../../scripts/peers/evaluations.mjs';
import { scratchFolder } from '../support/scratch.ts';
import { succeed } from '../support/whippet.ts';

const scratch = scratchFolder();
const files = Object.entries(evaluationInputs()).map(([name, text]) => scratch.write(name, text));
const cellsOf = ([[, ...topics], ...rows]) =>
  new Map(rows.flatMap(([measure, ...values]) => values.map((value, i) => [`${measure} ${topics[i]}`, value])));

test.each(Object.entries(EVALUATIONS))('%s: trec_eval %s', (name, flags) => {
  const recorded = cellsOf(rowsOf(readFileSync(fixture(`trec_eval/${name}.tsv`), 'utf8')));
  const own = cellsOf(measureTable(succeed(['eval', '--round-recall-up', ...flags.split(' '), ...files])));
  expect(recorded.size).toBeGreaterThan(10);
  const differing = [...recorded].filter(([key, value]) => own.get(key) !== value);
  expect(differing.map(([key, value]) => `${key} is ${own.get(key)}, not ${value}`)).toEqual([]);
});
